// Folds a survey into tables: people, refs and repositories that get the same verdicts go together.
import { actionWords, objectWords, ruleWords, whoOf } from './action-words';
import { cached, groupBy, unique } from './lists';
import { keyOfIndexes } from './people-words';
import { isMove, MOVES, WHO, type Action, type Repository, type Verdict } from './question';
import type { Access, RepositoryAccess, Row } from './survey';

/** False where it is refused. Otherwise true, or with `withRules` the words of the rule that allows it. */
export type Cell = boolean | string;

/** What a row of a survey comes to. */
export interface Rights {
  read: Cell;
  /** Only where nothing is known of refs. */
  startPush?: Cell;
  /** For each set of refs, a cell for each of MOVES. */
  lines: { refs: string; cells: Cell[] }[];
  /** What else they may do. */
  also: { actions: string; cell: Cell }[];
}

export interface Table {
  repositories: Repository[];
  /** Those who may do most come first. `people` gives ascending indexes of the survey's people. */
  rows: (Rights & { people(): number[] })[];
}

/** People who may do nothing are left out, unless they are the public or the only one. */
export function fold({ people, repositories }: Access, withRules = false): Table[] {
  const byActions = new Map<Action[], Map<string, Rights>>();
  const distinct = new Map<string, Rights>();
  const cellOf = (verdict?: Verdict): Cell =>
    verdict?.allowed === true && (!withRules || ruleWords(verdict));
  /** Rights that are equal are one object. */
  function shared(row: Row): Rights {
    const cells = row.actions.map((_, at) => cellOf(row.verdicts[0]?.[at]));
    const known = cached(byActions, row.actions, () => new Map<string, Rights>());
    return cached(known, cells.join('\n'), () => {
      const rights = rightsOf(row, cells);
      return cached(distinct, JSON.stringify(rights), () => rights);
    });
  }
  const numbers = new Map<Rights, number>();
  const thePublic = people.findIndex(({ isPublic }) => isPublic);

  /** A large site's lists of people would not all fit in memory, so only the latest are kept. */
  let latest: [RepositoryAccess, [Rights, number[]][]] | undefined;
  const rowsOf = (one: RepositoryAccess): [Rights, number[]][] =>
    (latest = latest?.[0] === one ? latest : [one, sorted(one)])[1];

  function sorted({ repository, rows, rowOf }: RepositoryAccess): [Rights, number[]][] {
    const rights = rows.map(shared);
    const isShown = rights.map((one) => weightOf(one) > 0 || people.length === 1);
    const members = new Map<Rights, number[]>();
    const lists = rights.map((one) => cached(members, one, () => []));
    for (let at = 0; at < people.length; at++)
      if (at !== thePublic && isShown[rowOf[at] as number]) lists[rowOf[at] as number]?.push(at);
    // The public makes no repository, and a row of crosses there would read as "private".
    const hasPublic = thePublic >= 0 && (repository.creator !== WHO || people.length === 1);
    const publicly: [Rights, number[]][] = hasPublic
      ? [[rights[rowOf[thePublic] as number] as Rights, [thePublic]]]
      : [];
    const users = [...members].filter(([, list]) => list.length > 0);
    return [...users.sort(([a], [b]) => weightOf(b) - weightOf(a)), ...publicly];
  }
  const keyOf = (one: RepositoryAccess): string =>
    rowsOf(one)
      .map(([rights, list]) => cached(numbers, rights, () => numbers.size) + keyOfIndexes(list))
      .join() + String(!one.repository.toCome);
  return groupBy(repositories, keyOf).map((same) => ({
    repositories: same.map(({ repository }) => repository),
    rows: rowsOf(same[0]).map(([rights], at) => ({
      ...rights,
      people: () => rowsOf(same[0])[at]?.[1] ?? [],
    })),
  }));
}

const weightOf = ({ read, startPush, lines, also }: Rights): number =>
  (read ? 9 : 0) +
  (startPush ? 1 : 0) +
  (lines.at(-1)?.cells.filter(Boolean).length ?? 0) +
  lines.flatMap(({ cells }) => cells.filter(Boolean)).length / 100 +
  also.reduce((sum, { actions }) => sum + actions.length / 1e6, 0);

function rightsOf(row: Row, cells: Cell[]): Rights {
  const who = whoOf(row);
  const cellOf = new Map(row.actions.map((action, at) => [action, cells[at] as Cell]));
  const find = (actions: Action[], name: string): Cell =>
    cellOf.get(actions.find((action) => action.name === name) as Action) ?? false;
  const moves = row.actions.filter(({ name }) => isMove(name));
  const kinds = groupBy(moves, ({ kind, ref }) => kind ?? ref).map((actions) => ({
    action: actions[0],
    cells: MOVES.map((move) => find(actions, move)),
  }));
  // The refs that the fewest patterns name come last, as "other refs".
  const matched = (same: typeof kinds): number =>
    Math.min(...same.map(({ action }) => action.kind?.matches.filter(Boolean).length ?? 0));
  const sets = groupBy(kinds, (one) => one.cells.join('\n'));
  const rest = sets.reduce((a, b) => (matched(b) < matched(a) ? b : a), sets[0] as typeof kinds);
  const lines = sets
    .sort((a, b) => Number(a === rest) - Number(b === rest))
    .map((same) => ({
      refs:
        same === rest && sets.length > 1
          ? 'other refs'
          : objectWords(
              same.map(({ action }) => action),
              who,
            ),
      cells: same[0].cells,
    }));

  const canMove = moves.some((action) => cellOf.get(action));
  const isInColumn = (name: string): boolean =>
    name === 'read' || isMove(name) || (name === 'start-push' && (canMove || moves.length === 0));
  const others = row.actions.filter(({ name }) => !isInColumn(name));
  const also = groupBy(
    others.filter((action) => cellOf.get(action)),
    (action) => cellOf.get(action),
  ).map((granted) => {
    const refused = others.filter((action) => !granted.includes(action));
    const count = (actions: Action[]): number => unique(actions.map(({ name }) => name)).length;
    const allBut = ['every command', actionWords(refused, who)].filter(Boolean).join(' but ');
    const actions = count(granted) > 6 + 4 * count(refused) ? allBut : actionWords(granted, who);
    return { actions, cell: cellOf.get(granted[0]) as Cell };
  });
  const startPush = moves.length === 0 ? find(row.actions, 'start-push') : undefined;
  return { read: find(row.actions, 'read'), startPush, lines, also };
}
