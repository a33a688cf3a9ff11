// The page's first screen: the site, the verdict with each failure, and what it rests on.
import { count } from '../../../lib/model/lists';
import type { Failure } from '../failures';
import { scenariosIn, type Results } from '../results';
import { html, type Content, type Html } from '../text';
import { caveats, gapsIn, particulars, tally, verdictOn } from '../verdict';
import { failureItem } from './failure';
import { bullets, definitions } from './frame';
import { scenarioLink, type Links } from './links';

const MARKS = { proved: '✓', failed: '✗', review: '?', untried: '!' };
/** A longer list of what was not tried is folded. */
const MOST_SHOWN = 4;

export function header(results: Results, failures: Failure[], links: Links): Html {
  const { site, features, problems } = results;
  const { tone, headline } = verdictOn(results);
  const scenarios = scenariosIn(features);
  const items = [
    ...failures.map((failure, index) => failureItem(failure, index, links)),
    ...problems.map((problem) => html`<li><pre class="error">${problem}</pre></li>`),
  ];
  return html`<header id="verdict">
    <h1><small>Access policy</small> ${site.name}</h1>
    <p class="verdict ${tone}">
      <span aria-hidden="true">${MARKS[tone]}</span>
      <strong>${headline}</strong>
      <small
        >${count(scenarios.length, 'scenario')} on
        ${site.isLive ? 'the live server' : 'a private copy of the site'}:
        ${tally(scenarios)}</small
      >
    </p>
    ${
      items.length > 0 &&
      html`<ol id="failures">
        ${items}
      </ol>`
    }
    <div class="columns">
      <div>
        <h2>This run</h2>
        ${definitions(particulars(results).slice(1))}
      </div>
      <div>
        <h2>Not checked</h2>
        <div id="untried">${gaps(results)}</div>
        ${bullets([...caveats(results), 'Only what this page promises was tried.'])}
      </div>
    </div>
  </header>`;
}

const gaps = (results: Results): Content =>
  gapsIn(results).map(
    ({ words, places }) =>
      html`<details ${places.length <= MOST_SHOWN && 'open'}>
        <summary>${words}</summary>
        ${bullets(places.map(({ placed, title, uri }) => (placed ? scenarioLink(placed, title) : `${title} ${uri}`)))}
      </details>`,
  );
