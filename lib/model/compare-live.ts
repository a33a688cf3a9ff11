// Where a server's own answers differ from what a site's rules lead one to expect.
import { groupBy } from './lists';
import { matches, sourceOf } from './pattern';
import type { Action, Person, Question, Repository, Verdict } from './question';
import type { Site } from './site';
import { survey } from './survey';
import { surveyed } from './survey-site';

/** What the server lets one user do, or the public at one door. What is not listed is refused. */
export interface Observed {
  person: Person;
  door?: Action['door'];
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

/** The server tells what people may do in their own name. */
const plainly = ({ action, ...rest }: Question): Question => ({
  ...rest,
  action: { ...action, way: { words: '' } },
});

export async function mismatchesOf(
  site: Site,
  observed: Observed[],
  repositories: Repository[],
): Promise<Mismatch[]> {
  const asked = { ...surveyed(site), ask: (all: Question[]) => site.ask(all.map(plainly)) };
  const verbs = RIGHTS.map((right) => ({ name: ACTIONS[right] }));
  const found: Mismatch[] = [];
  for (const same of groupBy(observed, ({ door }) => door)) {
    const [people, { door }] = [same.map(({ person }) => person), same[0]];
    const access = await survey([asked], { people, repositories, verbs, door });
    for (const { repository, rows, rowOf } of access.repositories)
      same.forEach(({ person, rights }, at) => {
        RIGHTS.forEach((right, index) => {
          const expected = rows[rowOf[at] as number]?.verdicts[0]?.[index] as Verdict;
          const seen = rights.get(repository.name);
          if (expected.allowed !== Boolean(seen?.[right]) && !seen?.isUnknown)
            found.push({ person, door, repository, right, expected });
        });
      });
  }
  return found;
}

/** Whether a pattern takes in the name, so that a user may have made it, and given roles in it. */
export function fitsPattern(site: Site, name: string): boolean {
  const makers = name.split('/');
  return site.namePatterns().some((pattern) => {
    try {
      return makers.some((maker) => matches(sourceOf(pattern, maker), name));
    } catch {
      // The pattern cannot be worked out, so it might.
      return true;
    }
  });
}

/** Whether a role or a member that only the server knows of would explain it. */
export async function couldBeExplained(site: Site, mismatch: Mismatch): Promise<boolean> {
  const { person, door, repository, right, expected } = mismatch;
  if (!expected.allowed && fitsPattern(site, repository.name)) return true;
  const action = { name: ACTIONS[right], door };
  const joining = person.isPublic
    ? []
    : site.groups.map((group) => ({ ...person, joined: [group] }));
  const verdicts = await site.ask(
    joining.map((one) => plainly({ person: one, repository, action })),
  );
  return Boolean(expected.doubt) || verdicts.some(({ allowed }) => allowed !== expected.allowed);
}

/** Those that the rules open to someone who was asked, and that the server lists for no one. */
export function shutToAll(mismatches: Mismatch[], observed: Observed[]): Set<string> {
  const users = observed.filter(({ person }) => !person.isPublic);
  const missing = mismatches.flatMap(({ person, repository, expected }) =>
    expected.allowed && !person.isPublic ? repository.name : [],
  );
  return new Set(
    [...new Set(missing)].filter((name) => !users.some(({ rights }) => rights.has(name))),
  );
}
