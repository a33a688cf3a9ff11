// Where a server's own answers differ from what a site's rules lead one to expect.

import { ask } from './ask';
import { rightOf, type Right } from './cells';
import { groupBy, unique } from './lists';
import { orNone } from './logic/language';
import { canHold } from './logic/search';
import { matrixOf } from './matrix';
import {
  THE_PUBLIC,
  type Person,
  type PublicDoor,
  type Repository,
  type Verdict,
} from './question';
import { newRepository } from './scenes';
import type { Site } from './site';

/** What the server lets one user do, or the public at one door. What is not listed is refused. */
export interface Observed {
  person: Person;
  door?: PublicDoor;
  rights: ReadonlyMap<string, { read?: unknown; write?: unknown; isUnknown?: boolean }>;
}

export interface Mismatch extends Pick<Observed, 'person' | 'door'> {
  repository: Repository;
  right: 'read' | 'write';
  /** The server does the opposite. */
  expected: Verdict;
}

const ACTIONS = { read: 'read', write: 'start-push' } as const;
const RIGHTS = ['read', 'write'] as const;

/** The server tells only what people may do directly, in their own name. */
const directly = (right: Right): Verdict =>
  right.isIndirect ? { allowed: false, decidedBy: 'no rule for their own name' } : right;

export async function mismatchesOf(
  site: Site,
  observed: Observed[],
  repositories: Repository[],
): Promise<Mismatch[]> {
  const places = repositories.map((repository) => ({ repository }));
  const found: Mismatch[] = [];
  for (const same of groupBy(observed, ({ door }) => door)) {
    const [people, { door }] = [same.map(({ person }) => person), same[0]];
    const verbs = RIGHTS.map((right) => ({ action: { name: ACTIONS[right] }, door }));
    for (const { place, rows, rowOf } of (await matrixOf([site], { people, places, verbs })).places)
      same.forEach(({ person, rights }, at) => {
        const { repository } = place;
        const seen = rights.get(repository.name);
        RIGHTS.forEach((right, index) => {
          const expected = directly(rows[rowOf[at] as number]?.rights[0]?.[index] as Right);
          if (expected.allowed !== Boolean(seen?.[right]) && !seen?.isUnknown)
            found.push({ person, door, repository, right, expected });
        });
      });
  }
  return found;
}

/** Whether a user may have made a repository of this name, and given roles in it. */
export function fitsPattern(site: Site, name: string): boolean {
  const scene = { person: THE_PUBLIC, repository: { ...newRepository(site), name } };
  return orNone(() => canHold(site.couldBeMade(scene))) ?? true;
}

/** Whether a role or a member that only the server knows of would explain it. */
export async function couldBeExplained(site: Site, mismatch: Mismatch): Promise<boolean> {
  const { person, door, repository, right, expected } = mismatch;
  if (!expected.allowed && fitsPattern(site, repository.name)) return true;
  const action = { name: ACTIONS[right] };
  const joining = person.isPublic
    ? []
    : site.groups.map((group) => ({ ...person, joined: [group] }));
  const cases = await ask(
    site,
    joining.map((one) => ({ person: one, repository, action, door })),
  );
  return (
    Boolean(expected.doubt) ||
    cases.some((one) => directly(rightOf(one)).allowed !== expected.allowed)
  );
}

/** Those that the rules open to someone who was asked, and that the server lists for no one. */
export function shutToAll(mismatches: Mismatch[], observed: Observed[]): Set<string> {
  const users = observed.filter(({ person }) => !person.isPublic);
  const missing = mismatches.flatMap(({ person, repository, expected }) =>
    expected.allowed && !person.isPublic ? repository.name : [],
  );
  return new Set(unique(missing).filter((name) => !users.some(({ rights }) => rights.has(name))));
}
