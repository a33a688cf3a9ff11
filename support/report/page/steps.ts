// A step on the page, which opens on what it covered and what was tried.
import type { Proof, TriedCase } from '../../claims/reasons';
import { messageOf } from '../failures';
import type { Step } from '../results';
import { html, type Content, type Html } from '../text';
import type { Links } from './links';

/** A table of yes and no. One that was never run has no cells, and is known by its text. */
const isGrid = ({ cells, text }: Step): boolean =>
  cells !== undefined || /^the policy (for .+ )?is:$/.test(text);
const isRoster = ({ text }: Step): boolean => text.endsWith('exactly these people can:');
export const isPolicyTable = (step: Step): boolean => isGrid(step) || isRoster(step);

/** Without its reasons, and with a table of people as plain lines, which take half the room. */
export const briefly = (step: Step): Step => ({
  ...step,
  proofs: step.proofs && [],
  decidedBy: undefined,
  ...(isRoster(step) && {
    table: undefined,
    docString: step.table?.map((row) => row.join(': ')).join('\n'),
  }),
});

export function stepList(steps: Step[], links: Links, isTried = true): Html {
  return html`<ul class="steps">
    ${steps.map((step) => stepItem(step, links, isTried))}
  </ul>`;
}

/** A background is shown once, as it is written, and so has no result of its own. */
function stepItem(step: Step, links: Links, hasResult: boolean): Html {
  const { keyword, text, status, table, docString, decidedBy, error } = step;
  // The log of a claim about sets repeats its proofs, so it is left out.
  const notes = step.proofs && !step.cells ? [] : (step.notes ?? []);
  const isUntried = hasResult && status === 'skipped';
  const words = html`<b>${keyword}</b> ${text}`;
  const tags = html`${error && html` <span class="tag failed">failed</span>`}${isUntried && html` <span class="tag untried">not tried</span>`}`;
  return html`<li class="${isUntried && 'untried'}">
    ${opening([words, tags], decidedBy, isPolicyTable(step) ? proofsAt(step) : (step.proofs ?? []), links)}
    ${table && tableOf(step, table, hasResult, links)}
    ${docString !== undefined && html`<pre>${docString}</pre>`}
    ${notes.map((note) => html`<p class="why">${note}</p>`)}
    ${error && opening(html`<span class="faint">How it failed</span>`, messageOf(step), [], links)}
  </li>`;
}

const proofsAt = ({ proofs = [] }: Step, row?: number, column?: number): Proof[] =>
  proofs.filter((proof) => proof.row === row && proof.column === column);

function opening(
  summary: Content,
  why: string | undefined,
  proofs: Proof[],
  links: Links,
): Content {
  if (!why && proofs.length === 0) return summary;
  const reasons = proofs.map(
    ({ covered, tried, notes }) =>
      html`<p><b>Covered:</b> ${covered}</p>
        ${tried.map((one) => caseLine(one, links))}${notes.map((note) => html`<p>${note}</p>`)}`,
  );
  return html`<details>
    <summary>${summary}</summary>
    <div class="why">${proofs.length > 0 ? reasons : links.names(why ?? '')}</div>
  </details>`;
}

function caseLine(one: TriedCase, links: Links): Html {
  const id = links.idOfCase(one);
  return html`<p ${id && html`id="${id}"`}>
    <b>${one.isLikeEarlier ? 'By the rules:' : 'Tried:'}</b> ${links.names(one.words)}<small
      >${one.why}</small
    >
    ${one.isLikeEarlier && html`<small>A rule of this form was tried with: ${links.toTried(one)}</small>`}
  </p>`;
}

function tableOf(step: Step, table: string[][], hasResult: boolean, links: Links): Html {
  const isJudged = hasResult && isGrid(step);
  const hasHeadings = !isRoster(step) && !step.text.endsWith('has these settings:');
  // On a phone, each row of such a table becomes a list.
  const isWide = hasHeadings && (table[0]?.length ?? 0) > 3;
  const cell = (text: string, row: number, column: number): Html => {
    if (row === 0 && hasHeadings && text) return html`<th scope="col">${text}</th>`;
    if (column === 0 && text) return html`<th scope="row">${text}</th>`;
    const [look, content] =
      isJudged && row > 0
        ? yesOrNo(step, text, row, column, links)
        : hasResult && isRoster(step)
          ? people(step, text, row, links)
          : ['', text];
    return html`<td class="${look}" ${isWide && html`data-label="${table[0]?.[column]}"`}>
      ${content}
    </td>`;
  };
  const rows = table.map(
    (texts, row) =>
      html`<tr>
        ${texts.map((text, column) => cell(text, row, column))}
      </tr>`,
  );
  return html`<table class="${isJudged && 'policy'} ${isWide && 'wide'}">
    ${rows}
  </table>`;
}

type Shown = [look: string, content: Content];

function people(step: Step, text: string, row: number, links: Links): Shown {
  const proofs = proofsAt(step, row);
  if (proofs.length === 0 && step.status !== 'passed')
    return ['untried', html`${text}<small>not tried</small>`];
  const isWrong = proofs.some(({ against }) => against?.length);
  return [
    isWrong ? 'wrong' : 'people',
    opening([text, isWrong && html`<small>wrong</small>`], undefined, proofs, links),
  ];
}

function yesOrNo(step: Step, text: string, row: number, column: number, links: Links): Shown {
  const wanted = text.toLowerCase();
  const found = step.cells?.find((cell) => cell.row === row && cell.column === column);
  // A World of the project's own may pass no reasons on.
  const cell =
    found ?? (step.status === 'passed' ? { allowed: wanted === 'yes', why: '' } : undefined);
  if (!cell) return ['untried', html`<span>not tried<small>should be ${text}</small></span>`];
  const got = cell.allowed === undefined ? undefined : cell.allowed ? 'yes' : 'no';
  const summary = [
    got
      ? html`<span aria-hidden="true">${cell.allowed ? '✓' : '✗'}</span>&nbsp;${got}`
      : 'no verdict',
    got !== wanted && html`<small>${got && 'wrong: '}should be ${wanted}</small>`,
  ];
  return [
    got === wanted ? got : 'wrong',
    opening(summary, cell.why || 'The server gave no reason.', proofsAt(step, row, column), links),
  ];
}
