// The policy page: the verdict, what needs attention, the site in one picture, and then the features.
import { groupBy } from '../../../lib/model/lists';
import { scenariosIn, titleOf, type Feature, type Results } from '../results';
import { html, type Html } from '../text';
import { isDoubt, verdictOn } from '../verdict';
import { Atlas } from './atlas';
import { doubts, failures, notTried } from './attention';
import { entries } from './entries';
import { anchorOf, featureDocument, tallyTag } from './feature';
import { frame, part } from './frame';
import { glossary } from './glossary';
import { header } from './header';
import { logLinks } from './log-links';
import { picture } from './picture';

/** Past these, the page is briefer, so that it stays small and opens at once. */
const MOST_SCENARIOS = 400;
const MOST_PEOPLE_BY_REPOSITORIES = 20_000;

/** `logs` are the paths of the engineer's logs, from the page's folder. Joined shards have several. */
export function policyPage(results: Results, logs = ['cucumber.html']): string {
  const { site, directory } = results;
  const atlas = directory && new Atlas(directory);
  const policies = byPolicy(results.features);
  const manner = {
    namesPolicy: policies.length > 1,
    isBrief: scenariosIn(results.features).length > MOST_SCENARIOS,
  };
  const body = html`${header(results)}
    <main>
      ${failures(results, logs)} ${atlas && picture(atlas)} ${doubts(results)} ${notTried(results)}
      ${part('contents', 'What the policy promises', contents(policies))}
      ${policies.flat().map((feature) => featureDocument(feature, manner))}
      ${atlas && entriesWithin(atlas)}
    </main>`;
  return frame(
    `${site.name}: ${verdictOn(results).headline}`,
    html`<nav aria-label="This page">
        <a href="#verdict">Verdict</a>
        <a href="#contents">Contents</a>
        ${atlas && html`<a href="#people">People</a> <a class="roomy" href="#repositories">Repositories</a>`}
        <a class="roomy" href="#words">Words</a> ${logs.length === 1 && logLinks(logs)}
      </nav>
      ${body}
      <footer>
        ${part('words', 'Words on this page', glossary(body))}
        ${logs.length > 0 && html`<p class="faint">Each command, and the server's answer: ${logLinks(logs)}</p>`}
      </footer>`,
  );
}

function entriesWithin(atlas: Atlas): Html {
  return entries(
    atlas,
    atlas.people.length * atlas.directory.places.length > MOST_PEOPLE_BY_REPOSITORIES,
  );
}

function contents(policies: [Feature, ...Feature[]][]): Html {
  const item = (feature: Feature): Html =>
    html`<li><a href="#${anchorOf(feature)}">${titleOf(feature)}</a> ${tallyTag(feature)}</li>`;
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
