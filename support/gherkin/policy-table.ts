// A policy at a glance, with every cell really tried.

import type { Claim } from '../../lib/model/claim';
import { gist } from '../claims/case-words';
import { attachWrongAttempt } from '../claims/failure';
import { tryOne } from '../claims/one';
import { proofFor } from '../claims/prove';
import { attachReasons, type Cell, type Proof } from '../claims/reasons';
import { hasUserEveryone } from '../claims/scenario-names';
import { isAboutSets } from '../claims/statement';
import { Broken, quoting, Unchecked, WrongVerdict } from '../errors';
import type { AclWorld } from '../world';
import type { PolicyTable } from './policy-cells';

const OUTCOMES = { yes: 'allowed', no: 'refused' } as const;
const WORDS: Record<string, string> = { allowed: 'yes', refused: 'no' };

/** Throws with the table, each wrong cell marked. */
export async function checkTable(
  world: AclWorld,
  { table, claims }: PolicyTable,
  scope: Claim['scope'],
): Promise<void> {
  const marked = table.map((row, index) =>
    row.map((text, column) => (index && column ? 'not tried' : text)),
  );
  const cells: Cell[] = [];
  const proofs: Proof[] = [];
  const notes: string[] = [];
  const traces: string[] = [];
  let Kind: typeof WrongVerdict = Broken;
  try {
    for (const { who, words, wanted, deed, statement, row, column } of claims) {
      const marks = marked[row] ?? [];
      try {
        if (statement && isAboutSets(who, deed, hasUserEveryone(world))) {
          const proof = { ...(await proofFor(world, statement)), row, column };
          const { against = [] } = proof;
          const holds = against.length === 0;
          const why = holds ? proof.covered : against.join('\n');
          proofs.push(proof);
          cells.push({ row, column, allowed: holds === (wanted === 'yes'), why });
          marks[column] = holds ? wanted : `✗ not always ${wanted}`;
          if (!holds) Kind = WrongVerdict;
          notes.push(...against);
          continue;
        }
        const { attempt, against } = await tryOne(world, who, deed, OUTCOMES[wanted], scope);
        const { outcome, decidedBy, said, way, trace } = attempt;
        const got = WORDS[outcome];
        const answer = gist(said);
        const reason = decidedBy ?? (got === 'yes' ? 'The server allowed it.' : answer);
        const why = against?.join('\n') ?? [way, reason].filter(Boolean).join(': ');
        cells.push({ row, column, allowed: got ? got === 'yes' : undefined, why });
        marks[column] = got === wanted ? got : `✗ ${got ?? outcome}, not ${wanted}`;
        if (got === wanted) continue;
        if (got) Kind = WrongVerdict;
        if (!against) attachWrongAttempt(world, deed, attempt);
        notes.push(`${who}, ${words}: ${why || outcome}`);
        if (decidedBy && !against) notes.push(answer.replace(/^/gm, '  '));
        if (trace) traces.push(trace);
      } catch (error) {
        if (error instanceof Unchecked && notes.length === 0) throw error;
        if (error instanceof WrongVerdict) Kind = WrongVerdict;
        const why = world.names.plain((error as Error).message);
        cells.push({ row, column, why });
        marks[column] = '✗ no verdict';
        notes.push(`${who}, ${words}: ${why}`);
        // The server may be down, and each further cell would wait for it in vain.
        break;
      }
    }
  } finally {
    attachReasons(world, { cells, ...(proofs.length > 0 && { proofs }) });
    // No later step can be about the cell that happened to be last.
    world.evidence.expire();
  }
  world.traces.splice(0, Infinity, ...traces);
  if (notes.length > 0)
    throw new Kind(
      quoting('The server does not follow this table:', formatTable(marked), ...notes),
    );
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
