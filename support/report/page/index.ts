// The policy page: the verdict first, then the failures, and then the features as a document.
import { failuresIn, scenariosIn, type Feature, type Results } from '../results';
import { html, type Html } from '../text';
import { notChecked, particulars, plural, tally, verdictOn } from '../verdict';
import { anchorOf, featureDocument, stateTag, tallyTag, titleOf } from './feature';
import { frame } from './frame';
import { prose } from './prose';
import { stepList } from './steps';

const MARKS = { proved: '✓', failed: '✗', untried: '!' };
/** More than so many would push the failures off the screen. */
const SHOWN_NOTES = 5;

export function policyPage(results: Results): string {
  const { site, access } = results;
  const { tone, headline } = verdictOn(results);
  const features = inReadingOrder(results.features);
  const scenarios = scenariosIn(features);
  return frame(
    `${site.name}: ${headline}`,
    html`<header>
        <h1>Access policy <span>${site.name}</span></h1>
        <p class="verdict ${tone}">
          <span aria-hidden="true">${MARKS[tone]}</span> ${headline}
          <small
            >${plural(scenarios.length, 'scenario')}
            ${site.isLive ? 'on the live server' : 'on a sandbox'}: ${tally(scenarios)}</small
          >
        </p>
        <div class="columns">
          <div>
            <h2>This run</h2>
            <dl>
              ${particulars(results).map(
                ([label, value]) =>
                  html`<dt>${label}</dt>
                    <dd>${value}</dd>`,
              )}
            </dl>
          </div>
          <div>
            <h2>Not checked</h2>
            ${notes([...notChecked(results), 'Only what the features below state was tried.'])}
          </div>
        </div>
      </header>
      <main>
        ${failures(results)} ${contents(features)}
        ${
          access !== undefined &&
          html`<details class="access">
            <summary>Who may do what: the site's real people</summary>
            <p class="source">Worked out from the rules, and not part of the verdict.</p>
            ${prose(access)}
          </details>`
        }
        ${features.map(featureDocument)}
      </main>`,
  );
}

function notes(all: string[]): Html {
  const list = (items: string[]): Html =>
    html`<ul>
      ${items.map((item) => html`<li>${item}</li>`)}
    </ul>`;
  const rest = all.slice(SHOWN_NOTES);
  return html`${list(all.slice(0, SHOWN_NOTES))}
  ${
    rest.length > 0 &&
    html`<details>
      <summary>and ${rest.length} more</summary>
      ${list(rest)}
    </details>`
  }`;
}

function failures({ features, problems }: Results): Html | undefined {
  const items = failuresIn(features).map(
    ([feature, scenario]) =>
      html`<section class="example failed">
        <h3>
          <a href="#${anchorOf(feature, scenario)}">${titleOf(feature)}: ${scenario.name}</a>
          ${stateTag(scenario)}
        </h3>
        <p class="source">${feature.uri}:${scenario.steps.find(({ error }) => error)?.line}</p>
        ${stepList(scenario.steps.filter(({ error }) => error))}
      </section>`,
  );
  if (items.length + problems.length === 0) return undefined;
  return html`<h2>Failures</h2>
    ${problems.map((problem) => html`<pre class="error">${problem}</pre>`)} ${items}`;
}

function contents(features: Feature[]): Html {
  const policies = [...new Set(features.map(({ policy }) => policy))];
  const list = (policy: string): Html =>
    html`${policies.length > 1 && html`<h3>The ${policy} policy</h3>`}
      <ul>
        ${features
          .filter((feature) => feature.policy === policy)
          .map(
            (feature) =>
              html`<li>
                <a href="#${anchorOf(feature)}">${titleOf(feature)}</a> ${tallyTag(feature)}
              </li>`,
          )}
      </ul>`;
  return html`<nav aria-label="Contents">
    <h2>Contents</h2>
    ${policies.map(list)}
    <p class="source">
      In a table, ✓ is what the server allowed and ✗ what it refused. Open a cell, or an underlined
      step, for the reason.
    </p>
  </nav>`;
}

/** Policy by policy, each beginning with its table at a glance. */
function inReadingOrder(features: Feature[]): Feature[] {
  const policies = features.map(({ policy }) => policy);
  const rank = ({ policy, uri }: Feature): number =>
    2 * policies.indexOf(policy) + (uri.includes('at-a-glance') ? 0 : 1);
  return features.toSorted((a, b) => rank(a) - rank(b));
}
