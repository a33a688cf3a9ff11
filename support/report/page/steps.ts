// A step on the page, with its table.
import type { Cell } from '../../gherkin/reasons';
import type { Step } from '../results';
import { html, type Html } from '../text';

/** A policy table that was never reached has no reasons to tell it by. */
export const isPolicyTable = ({ cells, text }: Step): boolean =>
  cells !== undefined || /^the policy (for \S+ )?is:$/.test(text);

export function stepList(steps: Step[], isTried = true): Html {
  return html`<ul class="steps">
    ${steps.map((step) => stepItem(step, isTried))}
  </ul>`;
}

/** A background is shown once, as it is written, and so has no result of its own. */
function stepItem(step: Step, hasResult: boolean): Html {
  const { keyword, text, status, table, docString, decidedBy, error, notes = [] } = step;
  const isUntried = hasResult && status === 'skipped';
  const words = html`<b>${keyword}</b> ${text}`;
  // The table shows its own wrong cells.
  const message = step.cells ? error?.message.replace(/^ *\|.*\n/gm, '') : error?.message;
  return html`<li class="${error ? 'failed' : isUntried ? 'untried' : ''}">
    ${
      decidedBy
        ? html`<details>
            <summary>${words}</summary>
            <p class="why">${decidedBy}</p>
          </details>`
        : words
    }
    ${error && html`<span class="tag failed">failed</span>`}
    ${isUntried && html`<span class="tag untried">not tried</span>`}
    ${table && tableOf(step, table, hasResult)}
    ${docString !== undefined && html`<pre>${docString}</pre>`}
    ${notes.map((note) => html`<p class="why">${note}</p>`)}
    ${message !== undefined && html`<pre class="error">${message}</pre>`}
  </li>`;
}

function tableOf(step: Step, table: string[][], hasResult: boolean): Html {
  const isJudged = hasResult && isPolicyTable(step);
  const hasHeadings = !/(has these settings|exactly these people can):$/.test(step.text);
  // On a phone, each row of such a table becomes a list.
  const isWide = hasHeadings && (table[0]?.length ?? 0) > 3;
  const cells = new Map(step.cells?.map((cell) => [`${cell.row} ${cell.column}`, cell]));
  const rows = table.map((texts, row) => {
    const parts = texts.map((text, column) => {
      if (row === 0 && hasHeadings && text) return html`<th scope="col">${text}</th>`;
      if (column === 0 && text) return html`<th scope="row">${text}</th>`;
      const label = isWide ? table[0]?.[column] : undefined;
      const [look, content] =
        isJudged && row > 0 ? claim(text, cells.get(`${row} ${column}`), step) : ['', text];
      return html`<td class="${look}" ${label && html`data-label="${label}"`}>${content}</td>`;
    });
    return html`<tr>
      ${parts}
    </tr>`;
  });
  return html`<table class="${isJudged && 'policy'} ${isWide && 'wide'}">
    ${rows}
  </table>`;
}

function claim(text: string, found: Cell | undefined, { status }: Step): [look: string, Html] {
  const wanted = text.toLowerCase();
  // A World of the project's own may pass no reasons on.
  const cell = found ?? (status === 'passed' ? { allowed: wanted === 'yes', why: '' } : undefined);
  if (!cell) return ['untried', html`<span>not tried<small>should be ${text}</small></span>`];
  const got = cell.allowed === undefined ? undefined : cell.allowed ? 'yes' : 'no';
  const mark = got
    ? html`<span aria-hidden="true">${cell.allowed ? '✓' : '✗'}</span> ${got}`
    : 'no verdict';
  return [
    got === wanted ? got : 'wrong',
    html`<details>
      <summary>
        ${mark}${got !== wanted && html`<small>${got && 'wrong: '}should be ${wanted}</small>`}
      </summary>
      <p class="why">${cell.why || 'The server gave no reason.'}</p>
    </details>`,
  ];
}
