// The policy page: the verdict, what needs attention, the site in one picture, and then the features.
import { groupBy } from '../../../lib/model/lists';
import { failuresOf } from '../failures';
import { placedIn, scenariosIn, titleOf, type Feature, type Results } from '../results';
import { html, type Html } from '../text';
import { isDoubt, verdictOn } from '../verdict';
import { Atlas } from './atlas';
import { entries } from './entries';
import { example, featureDocument, tallyTag, type Manner } from './feature';
import { frame, part } from './frame';
import { glossary } from './glossary';
import { header } from './header';
import { anchorOf, Links } from './links';
import { picture } from './picture';

/** Past these, the page is briefer, so that it stays small and opens at once. */
const MOST_SCENARIOS = 400;
const MOST_PEOPLE_BY_REPOSITORIES = 20_000;

/** `logs` are the paths of the engineer's logs, from the page's folder. Joined shards have several. */
export function policyPage(results: Results, logs = ['cucumber.html']): string {
  const { site, directory, features } = results;
  const failures = failuresOf(results);
  const atlas = directory && new Atlas(directory, failures);
  const policies = byPolicy(features);
  const isBrief = scenariosIn(features).length > MOST_SCENARIOS;
  const cases = scenariosIn(isBrief ? [] : features)
    .flatMap(({ steps }) => steps.filter(({ origin }) => !origin))
    .flatMap(({ proofs = [] }) => proofs.flatMap(({ tried }) => tried));
  const links = new Links(logs, cases, atlas);
  const manner = { links, namesPolicy: policies.length > 1, isBrief };
  const isLarge =
    atlas && atlas.people.length * atlas.directory.places.length > MOST_PEOPLE_BY_REPOSITORIES;
  const body = html`${header(results, failures, links)}
    <main>
      ${atlas && picture(atlas)} ${doubts(features, manner)}
      ${part('contents', 'What the policy promises', contents(policies))}
      ${policies.flat().map((feature) => featureDocument(feature, manner))}
      ${atlas && entries(atlas, isLarge === true, placedIn(features))}
    </main>`;
  return frame(
    `${site.name}: ${verdictOn(results).headline}`,
    html`<nav aria-label="This page">
        <a href="#verdict">Verdict</a>
        <a href="#contents">Contents</a>
        ${atlas && html`<a href="#people">People</a> <a class="roomy" href="#repositories">Repositories</a>`}
        <a class="roomy" href="#words">Words</a> ${logs.length === 1 && links.toLogs()}
      </nav>
      ${body}
      <footer>
        ${part('words', 'Words on this page', glossary(body))}
        ${logs.length > 0 && html`<p class="faint">Each command, and the server's answer: ${links.toLogs()}</p>`}
      </footer>`,
  );
}

function doubts(features: Feature[], manner: Manner): Html | false {
  const all = placedIn(features).filter(({ scenario }) => isDoubt(scenario));
  const note =
    'Each of these was found to be so, and may be a mistake. They are no part of the policy.';
  const examples = all.map((placed) => example(placed, 3, { ...manner, isBrief: false }));
  return (
    all.length > 0 && part('doubts', 'To look at', [html`<p class="faint">${note}</p>`, examples])
  );
}

function contents(policies: [Feature, ...Feature[]][]): Html {
  const item = (feature: Feature): Html =>
    html`<li><a href="#${anchorOf(feature.uri)}">${titleOf(feature)}</a> ${tallyTag(feature)}</li>`;
  return html`${policies.map(
      (features) =>
        html`${policies.length > 1 && html`<h3>The ${features[0].policy} policy</h3>`}
          <ul class="contents">
            ${features.map(item)}
          </ul>`,
    )}
    <p class="faint hint">
      Open an underlined claim, or a cell of a table, for what it covered and why it came out so.
    </p>`;
}

/** Each policy begins with its table at a glance. Doubts stand elsewhere on the page. */
function byPolicy(features: Feature[]): [Feature, ...Feature[]][] {
  const isLater = ({ uri }: Feature): number => Number(!uri.includes('at-a-glance'));
  const promises = features.filter((feature) => {
    const scenarios = scenariosIn([feature]);
    return scenarios.length === 0 || !scenarios.every(isDoubt);
  });
  return groupBy(promises, ({ policy }) => policy).map((all) =>
    all.sort((a, b) => isLater(a) - isLater(b)),
  );
}
