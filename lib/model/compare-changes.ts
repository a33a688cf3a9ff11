// Turns the verdicts of two versions into gains and losses.
import type { Login } from './compare-keys';
import { cached, groupBy, indexesOf } from './lists';
import { NO_REPOSITORY, type Action, type Person, type Repository, type Verdict } from './question';
import type { Remainder, Site } from './site';
import type { Access, Row } from './survey';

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

const NOT_WITH_THIS_KEY: Verdict = { allowed: false, decidedBy: 'not with this key' };

const identityOf = ({ name, toCome, isPublic }: Person): string => [name, toCome, isPublic].join();

/** What the questions show that `found` does not. Whomever they are about is added to `people`. */
export async function furtherChanges(
  [older, newer]: [Site, Site],
  questions: Remainder['questions'],
  people: Person[],
  found: Change[],
): Promise<Change[]> {
  const [was, is] = [await older.ask(questions), await newer.ask(questions)];
  const causeOf = ({ action, before, after }: Turn): string =>
    [action.name, action.way?.words, after.allowed, before.decidedBy, after.decidedBy].join();
  const causes = new Set(questions[0] && found.flatMap(({ turns }) => turns.map(causeOf)));
  const indexes = new Map(people.map((person, at) => [identityOf(person), at]));
  return questions.flatMap(({ person, repository, action, isSample }, at) => {
    const turn = { action, before: was[at] as Verdict, after: is[at] as Verdict };
    if (person.isSupposed && causes.has(causeOf(turn))) return [];
    const index = cached(indexes, identityOf(person), () => people.push(person) - 1);
    const isShown = (one: Change): boolean =>
      one.turns.some((other) => causeOf(other) === causeOf(turn)) && one.people().includes(index);
    if (isSample && found.some(isShown)) return [];
    const [isGain, row] = [turn.after.allowed, { person, actions: [action] }];
    return { people: () => [index], repository, isGain, turns: [turn], row };
  });
}

/** Each row has the newer site's verdicts first. Someone whose keys changed is taken apart from their row. */
export function* changesIn(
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
    const after = login?.barred[1] ?? verdicts[0]?.[at] ?? NO_REPOSITORY;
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
