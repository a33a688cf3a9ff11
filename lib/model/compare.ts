// Who gains and who loses what, between two versions of a site.
import { loginChanges, type KeyChange, type Login } from './compare-keys';
import { unsettled } from './compare-scope';
import { cached, groupBy, indexesOf, unique, uniqueBy } from './lists';
import {
  NO_REPOSITORY,
  THE_PUBLIC,
  type Action,
  type Person,
  type Question,
  type Repository,
  type Verdict,
} from './question';
import type { Site } from './site';
import type { Access, Row } from './survey';
import { repositoriesToCome, surveyAround, unless } from './survey-site';

export interface Turn {
  action: Action;
  before: Verdict;
  after: Verdict;
}

/** What some people gain, or else lose, in one repository. */
export interface Change {
  /** Indexes of the difference's people. A large site's are not all kept in memory. */
  people(): number[];
  repository: Repository;
  isGain: boolean;
  turns: Turn[];
  /** The row that the turns are from. */
  row: Pick<Row, 'person' | 'actions'>;
  /** They could already, and now the holder of a new key can too. */
  isByKey?: boolean;
}

export interface Difference {
  people: Person[];
  repositories: Repository[];
  changes: Change[];
  keys: KeyChange[];
  /** What could not be compared. With none of these, and no changes, the two are proved the same. */
  beyond: string[];
}

/** Only this user, or only this repository. */
export interface Choice {
  user?: string;
  repository?: string;
}

const NOT_WITH_THIS_KEY: Verdict = { allowed: false, decidedBy: 'not with this key' };

/** Open the newer site with the older's repositories. Without an older one, all access is a gain. */
export async function compare(
  older: Site | undefined,
  newer: Site,
  { user, repository }: Choice = {},
): Promise<Difference> {
  const sites = older ? [newer, older] : [newer];
  const beyond = new Set<string>();
  const inAny = <T>(list: (site: Site) => T[], keyOf: (item: T) => unknown): T[] =>
    uniqueBy(sites.flatMap(list), keyOf);
  const isWanted = (name: string, wanted = name): boolean => name === wanted;
  const people = [
    ...inAny((site) => site.people, nameOf).map((person) => ({ ...person, keys: undefined })),
    THE_PUBLIC,
    ...(user === undefined ? inAny((site) => site.peopleToCome(), toComeOf) : []),
  ].filter(({ name }) => isWanted(name, user));
  const known = inAny((site) => site.repositories, nameOf).filter(({ name }) =>
    isWanted(name, repository),
  );
  const isKnown = repository !== undefined && known.length > 0;
  const repositories = [
    ...known,
    ...(isKnown ? [] : await repositoriesToCome(sites, beyond, repository)),
  ];

  const logins = loginChanges(older, newer);
  const loginOf = ({ name, toCome, isPublic }: Person): Login | undefined =>
    toCome || isPublic ? undefined : logins.get(name);
  const changes: Change[] = [];
  for (const scope of unsettled(sites, { people, repositories }, (one) => !!loginOf(one)))
    for (const change of changesIn(await surveyAround(sites, scope, beyond), people, loginOf))
      changes.push(change);
  const places = new Map(repositories.map((one, at) => [one, at]));
  changes.sort((a, b) => Number(places.get(a.repository)) - Number(places.get(b.repository)));
  const keys = [...logins].flatMap(([name, login]) => (isWanted(name, user) ? login.changes : []));

  const remainder = older && (await unless(newer.remainder(older), beyond));
  const questions = (remainder?.questions ?? []).filter(
    (one) =>
      isWanted(one.person.name, user) &&
      isWanted(one.repository.name, repository) &&
      // All that they gain or lose is shown already.
      !loginOf(one.person)?.barred.some(Boolean),
  );
  const rest = older ? await furtherChanges([older, newer], questions, people, changes) : [];
  const uncompared = unique([...beyond, ...(remainder?.uncompared ?? [])]);
  return { people, repositories, changes: [...changes, ...rest], keys, beyond: uncompared };
}

export const isProvedSame = ({ changes, keys, beyond }: Difference): boolean =>
  changes.length + keys.length + beyond.length === 0;

const nameOf = ({ name }: { name: string }): string => name;
const toComeOf = ({ toCome }: Person): unknown => toCome;
const identityOf = ({ name, toCome, isPublic }: Person): string => [name, toCome, isPublic].join();

/** What the questions show that `found` does not. Whomever they are about is added to `people`. */
async function furtherChanges(
  [older, newer]: [Site, Site],
  questions: Question[],
  people: Person[],
  found: Change[],
): Promise<Change[]> {
  const [was, is] = [await older.ask(questions), await newer.ask(questions)];
  const causeOf = ({ action, before, after }: Turn): string =>
    [action.name, action.way?.words, after.allowed, before.decidedBy, after.decidedBy].join();
  const causes = new Set(questions[0] && found.flatMap(({ turns }) => turns.map(causeOf)));
  const indexes = new Map(people.map((person, at) => [identityOf(person), at]));
  return questions.flatMap(({ person, repository, action }, at) => {
    const turn = { action, before: was[at] as Verdict, after: is[at] as Verdict };
    if (person.isSupposed && causes.has(causeOf(turn))) return [];
    const index = cached(indexes, identityOf(person), () => people.push(person) - 1);
    const [isGain, row] = [turn.after.allowed, { person, actions: [action] }];
    return { people: () => [index], repository, isGain, turns: [turn], row };
  });
}

/** Each row has the newer site's verdicts first. Someone whose keys changed is taken apart from their row. */
function* changesIn(
  { people, repositories }: Access,
  everyone: Person[],
  loginOf: (person: Person) => Login | undefined,
): Generator<Change> {
  const numbers = new Map(everyone.map((person, at) => [person, at]));
  const indexes = people.map((person) => numbers.get(person) as number);
  const logins = people.map(loginOf);
  const apart = indexesOf(logins, Boolean);
  for (const { repository, rows, rowOf } of repositories) {
    for (const [number, row] of rows.entries()) {
      const members = (): number[] =>
        indexes.filter((_, at) => rowOf[at] === number && !logins[at]);
      const changes = changesOf(repository, row, members);
      if (changes.length > 0 && (apart.length === 0 || members().length > 0)) yield* changes;
    }
    for (const at of apart) {
      const row = rows[rowOf[at] as number] as Row;
      yield* changesOf(repository, row, () => [indexes[at] as number], logins[at]);
    }
  }
}

function changesOf(
  repository: Repository,
  row: Row,
  people: () => number[],
  login?: Login,
): Change[] {
  const { person, actions, verdicts } = row;
  const hasNewKey = login?.changes.some(({ isGain }) => isGain);
  const turns = actions.flatMap((action, at): Turn[] => {
    const after = login?.barred[1] ?? (verdicts[0]?.[at] as Verdict);
    const before = login?.barred[0] ?? verdicts[1]?.[at] ?? NO_REPOSITORY;
    if (before.allowed !== after.allowed) return [{ action, before, after }];
    return after.allowed && hasNewKey ? [{ action, before: NOT_WITH_THIS_KEY, after }] : [];
  });
  const isByKey = ({ before }: Turn): boolean => before === NOT_WITH_THIS_KEY;
  return groupBy(turns, (turn) => (isByKey(turn) ? 'key' : turn.after.allowed)).map((same) => ({
    people,
    repository,
    isGain: same[0].after.allowed,
    isByKey: isByKey(same[0]),
    turns: same,
    row: { person, actions },
  }));
}
