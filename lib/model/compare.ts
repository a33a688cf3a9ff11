// Who gains and who loses what, between two versions of a site.
import { loginChanges, type KeyChange, type Login } from './compare-keys';
import { groupBy, indexesOf, uniqueBy } from './lists';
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
import type { Access, RepositoryAccess, Row } from './survey';
import { repositoriesToCome, surveyAround } from './survey-site';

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
  const access = await surveyAround(sites, { people, repositories }, beyond);
  const changes = changesIn(access, logins, new Set(older?.repositories.map(nameOf)));
  if (older) {
    const { questions, uncompared } = await newer.remainder(older);
    const wanted = questions.filter(
      (one) => isWanted(one.person.name, user) && isWanted(one.repository.name, repository),
    );
    const [after, before] = [await newer.ask(wanted), await older.ask(wanted)];
    const shown = new Set(changes.flatMap(({ turns }) => turns.map(causeOf)));
    wanted.forEach(({ person, repository, action }: Question, at) => {
      const turn = { action, before: before[at] as Verdict, after: after[at] as Verdict };
      if (shown.has(causeOf(turn))) return;
      if (turn.before.allowed === turn.after.allowed)
        return void beyond.add(`The rules on ${action.name} in ${repository.name} differ.`);
      const isSame = (one: Person): boolean => identityOf(one) === identityOf(person);
      if (!people.some(isSame)) people.push(person);
      const [indexes, row] = [indexesOf(people, isSame), { person, actions: [action] }];
      const isGain = turn.after.allowed;
      changes.push({ people: () => indexes, repository, isGain, turns: [turn], row });
    });
    for (const text of uncompared) beyond.add(text);
  }
  const keys = [...logins].flatMap(([name, login]) => (isWanted(name, user) ? login.changes : []));
  return { people, repositories, changes, keys, beyond: [...beyond] };
}

export const isProvedSame = ({ changes, keys, beyond }: Difference): boolean =>
  changes.length + keys.length + beyond.length === 0;

const nameOf = ({ name }: { name: string }): string => name;
const toComeOf = ({ toCome }: Person): unknown => toCome;
const identityOf = ({ name, toCome, isPublic }: Person): string => [name, toCome, isPublic].join();
const causeOf = ({ action, before, after }: Turn): string =>
  [action.name, action.way?.words, after.allowed, before.decidedBy, after.decidedBy].join();

/** Each row has the newer site's verdicts first. Someone whose keys changed is taken apart from their row. */
function changesIn(
  { people, repositories }: Access,
  logins: Map<string, Login>,
  existed: Set<string>,
): Change[] {
  const apart = indexesOf(people, (one) => logins.has(one.name) && !one.toCome && !one.isPublic);
  const isApart = new Set(apart);
  return repositories.flatMap(({ repository, rows, rowOf }: RepositoryAccess) => {
    const isNew = !repository.toCome && !existed.has(repository.name);
    function changesOf(row: Row, members: () => number[], login?: Login): Change[] {
      const hasNewKey = login?.changes.some(({ isGain }) => isGain);
      const turns = row.actions.flatMap((action, at): Turn[] => {
        const after = login?.barred[1] ?? (row.verdicts[0]?.[at] as Verdict);
        const before = isNew
          ? NO_REPOSITORY
          : (login?.barred[0] ?? row.verdicts[1]?.[at] ?? NO_REPOSITORY);
        if (before.allowed !== after.allowed) return [{ action, before, after }];
        return after.allowed && hasNewKey ? [{ action, before: NOT_WITH_THIS_KEY, after }] : [];
      });
      const sortOf = ({ before, after }: Turn): unknown =>
        before === NOT_WITH_THIS_KEY ? before : after.allowed;
      return groupBy(turns, sortOf).map((same) => ({
        people: members,
        repository,
        isGain: same[0].after.allowed,
        isByKey: same[0].before === NOT_WITH_THIS_KEY,
        turns: same,
        row: { person: row.person, actions: row.actions },
      }));
    }
    const membersOf = (row: number) => (): number[] => {
      const members: number[] = [];
      for (let at = 0; at < rowOf.length; at++)
        if (rowOf[at] === row && !isApart.has(at)) members.push(at);
      return members;
    };
    return [
      ...rows
        .flatMap((row, at) => changesOf(row, membersOf(at)))
        .filter((change) => apart.length === 0 || change.people().length > 0),
      ...apart.flatMap((at) =>
        changesOf(rows[rowOf[at] as number] as Row, () => [at], logins.get(people[at]?.name ?? '')),
      ),
    ];
  });
}
