// How `mutate` shows its mutants.

import { groupBy } from '../../model/lists';
import { indent } from '../output';
import type { Judged } from './judge';

/** For each rule, the gravest of its mutants in full, and the kinds of the others. */
export function foldedByRule(mutants: Judged[]): string[] {
  const byRule = groupBy(mutants, ({ kind, diff, file, line }) =>
    kind === 'extra allow' ? diff : `${file}:${line}`,
  );
  const gravity = ({ example }: Judged): number =>
    example ? (example.after === 'allow' ? 2 : 1) : 0;
  return byRule.map((all) => {
    const [first, ...others] = all.sort((a, b) => gravity(b) - gravity(a));
    const kinds = [...new Set(others.map(({ kind }) => kind))].join(', ');
    return describe(first, kinds && ` (and ${others.length} more: ${kinds})`);
  });
}

export function describe(mutant: Judged, aside = ''): string {
  const { status, kind, file, line, diff, reason, killedBy, example } = mutant;
  const details = [
    diff,
    killedBy && `By ${killedBy}`,
    status === 'equivalent' ? `Proved: ${reason}.` : reason,
    example && `Changes ${example.before} to ${example.after} for ${example.words}`,
  ];
  return `${status}: ${file}:${line}, ${kind}${aside}\n${indent(details.filter(Boolean).join('\n'))}\n`;
}
