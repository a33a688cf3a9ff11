// Chooses a case that shows what a doubted line of Lace does.
import type { Finding } from '../../../model/finding';
import { all, any, atomOf, flatten } from '../../../gitano/analysis/formula';
import { ADMIN_REF } from '../../../gitano/vocabulary';
import { matchesOf, walk } from '../../../gitano/lace/syntax';
import { WHO } from '../../model';
import type { NearMisses } from './near-misses';
import { ANONYMOUS, CLONING, HOME, type Case, type GitanoSite } from './site';

const MOST_LOOKS = 20_000;
const TO_THE_POINT: Record<string, (one: Case) => boolean> = {
  'anonymous-write': ({ person, attempt }) => person === ANONYMOUS && attempt.name === 'start-push',
  'admin-ref': ({ attempt, verdict }) => attempt.ref === ADMIN_REF && verdict.allowed,
  'user-prefix': ({ attempt, repository, verdict }) =>
    `${attempt.words} ${repository.name}`.includes(`${WHO}2`) && verdict.allowed,
  'ref-on-basic': ({ attempt }) => attempt.name === 'start-push',
};

export function caseFor(
  { file, line, check }: Finding,
  site: GitanoSite,
  search: NearMisses,
): Case {
  const { program } = site.rules.rulesFor();
  const isThere = (place: { file: string; line: number }): boolean =>
    place.file === file && place.line === line;
  const rules = flatten(program).filter(({ rule }) => isThere(rule));
  const matches = [...walk(program.statements)].flatMap(({ statement }) =>
    isThere(statement) ? matchesOf(statement) : [],
  );
  const isApt = TO_THE_POINT[check] ?? (() => true);
  // Where the line never holds, any of its parts will do, and failing that anything at all.
  for (const formula of [
    any(...rules.map(({ when }) => when)),
    any(...matches.map(atomOf)),
    all(),
  ]) {
    let [first, looks]: [Case | undefined, number] = [undefined, 0];
    for (const one of search.where(formula)) {
      if (isApt(one)) first ??= one;
      if (
        isApt(one) &&
        (rules.length === 0 ? one.verdict.allowed : one.verdict.decidedBy === `${file}:${line}`)
      )
        return one;
      if (++looks > (first ? MOST_LOOKS / 20 : MOST_LOOKS)) break;
    }
    if (first) return first;
  }
  return site.case(site.admin, HOME, CLONING);
}
