// Folds a matrix into tables: people, refs and repositories that have the same rights go together.

import { isMove, MOVES, type ActionName } from './action';
import { actionWords, objectWords, ruleWords } from './action-words';
import type { Right } from './cells';
import type { Column } from './columns';
import { MASTER } from './git-names';
import { cached, groupBy, unique } from './lists';
import { accepts } from './logic/language';
import type { Matrix, PlaceRights, Row } from './matrix';
import type { Place } from './places';
import { keyOfIndexes } from './set-words';

/** False where it is refused. */
export type Tick =
  | false
  | {
      /** With `withRules`, the words of the rule that allows it. */
      rule?: string;
      isIndirect?: true;
    };

/** What a row of a matrix comes to. */
export interface Rights {
  read: Tick;
  /** Only where nothing is known of refs. */
  startPush?: Tick;
  /** For each set of refs, a tick for each of MOVES. One of the sets holds the main branch. */
  lines: { refs: string; ticks: Tick[]; hasMain?: boolean }[];
  /** What else they may do. */
  also: { actions: string; tick: Tick }[];
}

export interface Table {
  places: Place[];
  /** Those who may do most come first. `people` gives ascending indexes of the matrix's people. */
  rows: (Rights & { people(): number[] })[];
}

/** People who may do nothing are left out, unless they are the public or the only one. */
export function fold({ people, places }: Matrix, withRules = false): Table[] {
  const byColumns = new Map<Column[], Map<string, Rights>>();
  const distinct = new Map<string, Rights>();
  const ticks = new Map<string, Tick>();
  /** Ticks that are equal are one object. */
  function tickOf(right?: Right): [key: string, tick: Tick] {
    if (!right?.allowed) return ['', false];
    const [rule, { isIndirect }] = [withRules ? ruleWords(right) : undefined, right];
    const key = `${isIndirect} ${rule}`;
    return [key, cached(ticks, key, () => ({ rule, isIndirect }))];
  }
  /** So are rights. */
  function shared({ columns, rights: [own] }: Row): Rights {
    const all = columns.map((_, at) => tickOf(own?.[at]));
    const known = cached(byColumns, columns, () => new Map<string, Rights>());
    return cached(known, all.map(([key]) => key).join('\n'), () => {
      const rights = rightsOf(new Map(columns.map((one, at) => [one, all[at]?.[1] ?? false])));
      return cached(distinct, JSON.stringify(rights), () => rights);
    });
  }

  const numbers = new Map<Rights, number>();
  const thePublic = people.findIndex(({ isPublic }) => isPublic);
  /** A large site's lists of people would not all fit in memory, so only the latest are kept. */
  let latest: [PlaceRights, [Rights, number[]][]] | undefined;
  const rowsOf = (one: PlaceRights): [Rights, number[]][] =>
    (latest = latest?.[0] === one ? latest : [one, sorted(one)])[1];

  function sorted({ place, rows, rowOf }: PlaceRights): [Rights, number[]][] {
    const rights = rows.map(shared);
    const isShown = rights.map((one) => weightOf(one) > 0 || people.length === 1);
    const members = new Map<Rights, number[]>();
    const lists = rights.map((one) => cached(members, one, () => []));
    for (let at = 0; at < people.length; at++)
      if (at !== thePublic && isShown[rowOf[at] as number]) lists[rowOf[at] as number]?.push(at);
    // The public makes no repository, and a row of crosses there would read as "private".
    const isOwn = place.kind?.madeBy === 'who' || place.kind?.namedAfter === 'who';
    const hasPublic = thePublic >= 0 && (!isOwn || people.length === 1);
    const publicly: [Rights, number[]][] = hasPublic
      ? [[rights[rowOf[thePublic] as number] as Rights, [thePublic]]]
      : [];
    const users = [...members].filter(([, list]) => list.length > 0);
    return [...users.sort(([a], [b]) => weightOf(b) - weightOf(a)), ...publicly];
  }

  const keyOf = (one: PlaceRights): string =>
    rowsOf(one)
      .map(([rights, list]) => cached(numbers, rights, () => numbers.size) + keyOfIndexes(list))
      .join() + String(!one.place.kind);
  return groupBy(places, keyOf).map((same) => ({
    places: same.map(({ place }) => place),
    rows: rowsOf(same[0]).map(([rights], at) => ({
      ...rights,
      people: () => rowsOf(same[0])[at]?.[1] ?? [],
    })),
  }));
}

const weightOf = ({ read, startPush, lines, also }: Rights): number =>
  (read ? 9 : 0) +
  (startPush ? 1 : 0) +
  (lines.at(-1)?.ticks.filter(isDirect).length ?? 0) +
  lines.flatMap(({ ticks }) => ticks.filter(Boolean)).length / 100 +
  also.reduce((sum, { actions }) => sum + actions.length / 1e6, 0);

export const isDirect = (tick?: Tick): boolean => Boolean(tick && !tick.isIndirect);

const nameOf = ({ verb }: Column): ActionName => verb.action.name;

function rightsOf(ticks: Map<Column, Tick>): Rights {
  const columns = [...ticks.keys()];
  const find = (some: Column[], name: ActionName): Tick =>
    ticks.get(some.find((one) => nameOf(one) === name) as Column) ?? false;
  const moves = columns.filter((one) => isMove(nameOf(one)));
  const kinds = groupBy(moves, ({ kind }) => kind).map((same) => ({
    column: same[0],
    ticks: MOVES.map((move) => find(same, move)),
  }));

  // The refs that the fewest patterns name come last, as "other refs".
  const matched = (same: typeof kinds): number =>
    Math.min(...same.map(({ column }) => column.kind?.matches.filter(Boolean).length ?? 0));
  const sets = groupBy(kinds, (one) => JSON.stringify(one.ticks));
  const rest = sets.reduce((a, b) => (matched(b) < matched(a) ? b : a), sets[0] as typeof kinds);
  // The main branch is master, unless the rules single out main and not master.
  const [master, main, other] = [MASTER, 'refs/heads/main', 'refs/heads/any-other'].map((ref) =>
    sets.find((same) => same.some(({ column: { kind } }) => kind && accepts(kind.language, ref))),
  );
  const lines = sets
    .sort((a, b) => Number(a === rest) - Number(b === rest))
    .map((same) => ({
      refs:
        same === rest && sets.length > 1
          ? 'other refs'
          : objectWords(same.map(({ column }) => column)),
      ticks: same[0].ticks,
      hasMain: same === (master === other ? main : master),
    }));

  const canMove = moves.some((one) => ticks.get(one));
  const hasHeading = (name: ActionName): boolean =>
    name === 'read' || isMove(name) || (name === 'start-push' && (canMove || moves.length === 0));
  const others = columns.filter((one) => !hasHeading(nameOf(one)));
  const also = groupBy(
    others.filter((one) => ticks.get(one)),
    (one) => ticks.get(one),
  ).map((granted) => {
    const refused = others.filter((one) => !granted.includes(one));
    const verbs = (some: Column[]): number => unique(some.map(nameOf)).length;
    const allBut = ['every command', actionWords(refused)].filter(Boolean).join(' but ');
    const actions = verbs(granted) > 6 + 4 * verbs(refused) ? allBut : actionWords(granted);
    return { actions, tick: ticks.get(granted[0]) as Tick };
  });
  const startPush = moves.length === 0 ? find(columns, 'start-push') : undefined;
  return { read: find(columns, 'read'), startPush, lines, also };
}
