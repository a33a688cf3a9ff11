// How `mutate` shows its mutants.
import type { Example } from '../../model/mutant';
import { formatFacts } from '../../gitano/lace/format-trace';
import { indent } from '../output';
import type { Judged } from './judge';

/** For each rule, the gravest of its mutants in full, and the kinds of the others. */
export function foldedByRule(mutants: Judged[]): string[] {
  const byRule = new Map<string, Judged[]>();
  for (const mutant of mutants) {
    const key = mutant.kind === 'extra allow' ? mutant.diff : `${mutant.file}:${mutant.line}`;
    byRule.set(key, [...(byRule.get(key) ?? []), mutant]);
  }
  const gravity = ({ example }: Judged): number =>
    example ? (example.after === 'allow' ? 2 : 1) : 0;
  return [...byRule.values()].map((all) => {
    const [first, ...others] = all.sort((a, b) => gravity(b) - gravity(a)) as [Judged, ...Judged[]];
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
    example && describeExample(example),
  ];
  return `${status}: ${file}:${line}, ${kind}${aside}\n${indent(details.filter(Boolean).join('\n'))}\n`;
}

function describeExample({ request, before, after, repositoryRules }: Example): string {
  const shown = Object.entries(request).filter(
    ([key, value]) => value?.length && !key.startsWith('repository/'),
  );
  const change = `Changes ${before} to ${after} for: ${formatFacts(Object.fromEntries(shown))}`;
  if (!repositoryRules) return change;
  return `${change}\nwhere the repository's rules are: ${repositoryRules.replaceAll('\n', '; ')}`;
}
