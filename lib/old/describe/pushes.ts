// The tables of who may push what, which are the same for both kinds of server.
import { unique, uniqueBy } from '../../model/lists';
import type { Action, Person } from '../model';
import { BRANCH, isRef, MASTER, OTHER_REF, TAG } from '../refs';
import { IT, type Attempt, type Claim } from './claims';

export const CLONE = `clone ${IT}`;
export const START_A_PUSH = `start a push to ${IT}`;
const MOST_PUSHERS = 8;

export function pushWords({ name, ref = '' }: Action): string {
  const target = ref
    .replace(/^refs\/heads\//, 'branch ')
    .replace(/^refs\/tags\//, 'tag ')
    .replace(/^(?=refs\/)/, 'ref ');
  return `${name} ${target} in ${IT}`;
}

/** The usual refs, and those that the rules name. A rule for all branches or tags names none. */
export const usualRefs = (named: string[]): string[] =>
  unique([
    MASTER,
    BRANCH,
    TAG,
    ...named.filter((ref) => isRef(ref) && !/^refs\/(heads|tags)\/fix$/.test(ref)),
    OTHER_REF,
  ]);

/** A push that changes one file. The branch is there first, since a new one would bring every file with it. */
export const changingFile = (path: string, branch: string): Attempt => ({
  words: `push ${branch} in ${IT}`,
  needs: [
    `${IT} has a commit on master`,
    ...(branch === 'master' ? [] : [`admin creates branch ${branch} in ${IT}`]),
  ],
  before: [`clones ${IT}`, `makes change to ${path} on ${branch} in ${IT}`],
});

/** The moves that people really make. */
export function usualMoves(ref: string): string[] {
  if (ref === OTHER_REF) return ['create'];
  if (ref === MASTER || ref.startsWith('refs/gitano/'))
    return ['fast-forward', 'force-push', 'delete'];
  return ref.startsWith('refs/tags/')
    ? ['create', 'force-push', 'delete']
    : ['create', 'fast-forward', 'force-push', 'delete'];
}

/**
 * `byPerson` has, for each of those who can start a push, a row for each ref. Those who are treated
 * alike share a row, and whoever may do everything is only in the first table.
 */
export function pushTables<C extends Claim>(
  byPerson: C[][][],
  kindOf: (person: Person) => string = () => '',
): C[][][] {
  const signature = (rows: Claim[][]): string =>
    rows
      .flat()
      .map(({ person, verdict }) => [kindOf(person), verdict.decidedBy, verdict.allowed].join())
      .join();
  const isLimited = (rows: Claim[][]): boolean =>
    rows.flat().some(({ verdict }) => !verdict.allowed);
  const kinds = uniqueBy(byPerson, signature).slice(0, MOST_PUSHERS);
  const seen = new Set<string>();
  /** A rule that no table has shown yet. */
  const isNews = (row: Claim[]): boolean => {
    const { size } = seen;
    for (const { verdict, person } of row) seen.add(`${person.name} ${verdict.decidedBy}`);
    return seen.size > size;
  };
  return (kinds[0] ?? []).map((_, index) =>
    kinds.flatMap((rows) =>
      isNews(rows[index] ?? []) || isLimited(rows) ? [rows[index] ?? []] : [],
    ),
  );
}
