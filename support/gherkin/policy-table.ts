// A policy at a glance: people down the side, actions along the top, and every cell really tried.
import type { Outcome } from '../clients/server';
import { findAction } from './define';
import { Broken, quoting, Unchecked, WrongVerdict } from '../errors';
import type { AclWorld } from '../world';

const OUTCOMES: Record<string, Outcome> = { yes: 'allowed', no: 'refused' };
const WORDS: Record<string, string> = { allowed: 'yes', refused: 'no' };

/** Throws with the table, each wrong cell marked. `repository` completes headings that name none. */
export async function checkTable(
  world: AclWorld,
  table: string[][],
  repository?: string,
): Promise<void> {
  const [headings = [], ...rows] = table;
  if (headings.length < 2 || rows.length === 0)
    throw new Broken('A policy table needs a heading row, and then a row for each person.');
  const marked = [
    headings,
    ...rows.map(([who = '', ...answers]) => [who, ...answers.map(() => 'not tried')]),
  ];
  const cells = headings.slice(1).flatMap((heading, index) => {
    const column = rows.map(([who = '', ...answers], row) => {
      const wanted = answers[index]?.toLowerCase() ?? '';
      if (!Object.hasOwn(OUTCOMES, wanted))
        throw new Broken(
          `The cell for ${who} and "${heading}" must be yes or no, not "${wanted}".`,
        );
      const words = heading.replaceAll('<who>', who);
      return {
        who,
        words,
        wanted,
        perform: actionFor(words, repository),
        row: marked[row + 1] ?? [],
        at: index + 1,
      };
    });
    // Refusals first: what one person may remove must still be there for the others to try.
    return [
      ...column.filter(({ wanted }) => wanted === 'no'),
      ...column.filter(({ wanted }) => wanted === 'yes'),
    ];
  });

  const notes: string[] = [];
  const traces: string[] = [];
  let Kind = Broken;
  for (const { who, words, wanted, perform, row, at } of cells) {
    try {
      await world.attempt(who, words, () => perform(world, who), OUTCOMES[wanted]);
      const { outcome, decidedBy, said, trace } = world.examine();
      row[at] = wanted;
      if (outcome === OUTCOMES[wanted]) continue;
      if (WORDS[outcome]) Kind = WrongVerdict;
      row[at] = `✗ ${WORDS[outcome] ?? outcome}, not ${wanted}`;
      notes.push(`${who}, ${words}: ${decidedBy ?? said.trim().split('\n')[0]}`);
      if (trace) traces.push(trace);
    } catch (error) {
      if (error instanceof Unchecked && notes.length === 0) throw error;
      if (error instanceof WrongVerdict) Kind = WrongVerdict;
      row[at] = '✗ no verdict';
      notes.push(`${who}, ${words}: ${(error as Error).message}`);
      // The server may be down, and each further cell would wait for it in vain.

      break;
    }
  }
  world.traces.splice(0, Infinity, ...traces);
  if (notes.length > 0)
    throw new Kind(
      quoting('The server does not follow this table:', formatTable(marked), ...notes),
    );
}

/** Tries the heading as it stands, and then with the repository in each place that steps put it. */
function actionFor(
  words: string,
  repository: string | undefined,
): NonNullable<ReturnType<typeof findAction>> {
  const afterVerb = (text: string): string => words.replace(/^\S+/, (verb) => `${verb} ${text}`);
  const completed = repository
    ? [
        `${words} in ${repository}`,
        `${words} ${repository}`,
        afterVerb(repository),
        afterVerb(`repository ${repository}`),
      ]
    : [];
  const found = [words, ...completed].map(findAction).find(Boolean);
  if (!found)
    throw new Broken(
      `"${words}" is not an action. A heading is what would follow "can" in a step.`,
    );
  return found;
}

/** Headings are wrapped, so that the table fits a terminal and the report. */
function formatTable([headings = [], ...body]: string[][]): string {
  const wrapped = headings.map((heading) => heading.match(/\S.{0,12}(?= |$)|\S+/g) ?? []);
  const height = Math.max(...wrapped.map((lines) => lines.length));
  const rows = [
    ...Array.from({ length: height }, (_, line) => wrapped.map((lines) => lines[line] ?? '')),
    ...body,
  ];
  const widths = headings.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  return rows
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
