// The page's first screen: the site, the verdict, and what it rests on.
import { scenariosIn, type Results } from '../results';
import { html, type Html } from '../text';
import { notChecked, particulars, plural, tally, verdictOn } from '../verdict';
import { bullets, definitions } from './frame';

const MARKS = { proved: '✓', failed: '✗', review: '?', untried: '!' };

export function header(results: Results): Html {
  const { site, features } = results;
  const { warnings = [] } = site;
  const { tone, headline } = verdictOn(results);
  const scenarios = scenariosIn(features);
  const notes = notChecked(results).filter((note) => !warnings.includes(note));
  return html`<header id="verdict">
    <h1><small>Access policy</small> ${site.name}</h1>
    <p class="verdict ${tone}">
      <span aria-hidden="true">${MARKS[tone]}</span>
      <strong>${headline}</strong>
      <small
        >${plural(scenarios.length, 'scenario')} on
        ${site.isLive ? 'the live server' : 'a private copy of the site'}:
        ${tally(scenarios)}</small
      >
    </p>
    <div class="columns">
      <div>
        <h2>This run</h2>
        ${definitions(particulars(results).slice(1))}
      </div>
      <div>
        <h2>Not checked</h2>
        ${bullets([...notes, 'Only what this page promises was tried.'])}
        ${
          warnings.length > 0 &&
          html`<details>
            <summary>
              ${plural(warnings.length, 'note')} on what the copy leaves out or assumes
            </summary>
            ${bullets(warnings)}
          </details>`
        }
      </div>
    </div>
  </header>`;
}
