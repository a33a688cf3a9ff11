// Finds a short way to say a set, as a few terms: "these and those, except the others".

import type { Kind } from './kinds';
import { groupBy, indexesOf } from './lists';
import type { Language } from './logic/language';

/** What is in all of some items, and in none of the others. With no items, everything. */
export interface Term<T = string> {
  all: T[];
  except: T[];
}

/** Few and short terms, which together hold just these kinds. They must be of one split. */
export function termsOf(chosen: Kind[]): Term<Language>[] {
  const { patterns = [], kinds = [] } = chosen[0]?.split ?? {};
  const wanted = new Set(chosen);
  return termsOver(
    patterns,
    kinds.map(({ matches }) => matches),
    kinds.map((kind) => wanted.has(kind)),
  );
}

/** For one case, whether each item holds it. */
type Marks = boolean[];

/**
 * Few terms over the items, which hold the wanted cases and no others. `marks` says which items hold
 * each case. A case that is neither wanted nor unwanted may go either way.
 */
export function termsOver<T>(
  items: T[],
  marks: Marks[],
  wanted: (boolean | undefined)[],
): Term<T>[] {
  const same = groupBy(
    [...marks.keys()].filter((at) => wanted[at] !== undefined),
    (at) => marks[at]?.join(),
  );
  const cases = same.map(([first]) => marks[first] as Marks);
  // A case that no item tells from a wanted one has to count as wanted.
  const chosen = new Set(cases.filter((_, at) => same[at]?.some((one) => wanted[one])));
  const drafts = new Set<Draft>();
  const left = new Set(chosen);
  const worth = ({ all, except, inside }: Draft): number =>
    inside.filter((one) => left.has(one)).length - 0.6 * (Math.max(all.length, 1) + except.length);

  for (const seed of left) {
    const best = [[], ...indexesOf(seed, Boolean).map((at) => [at])]
      .map((start) => grow(seed, start, cases, chosen))
      .reduce((a, b) => (worth(b) > worth(a) ? b : a));
    for (const one of best.inside) left.delete(one);
    for (const earlier of drafts)
      if (earlier.inside.every((one) => best.inside.includes(one))) drafts.delete(earlier);
    drafts.add(best);
  }
  const itemsAt = (indexes: number[]): T[] => indexes.map((at) => items[at] as T);
  return [...drafts].map(({ all, except }) => ({ all: itemsAt(all), except: itemsAt(except) }));
}

interface Draft extends Term<number> {
  inside: Marks[];
}

/** Starts from some items that hold `seed`, and adds conditions that it meets until only chosen cases are inside. */
function grow(seed: Marks, start: number[], cases: Marks[], chosen: Set<Marks>): Draft {
  const agreeing = (some: Marks[], at: number): Marks[] =>
    some.filter((marks) => marks[at] === seed[at]);
  const draft: Draft = { all: start, except: [], inside: start.reduce(agreeing, cases) };
  const strays = (some: Marks[]): number => some.filter((one) => !chosen.has(one)).length;
  const worth = ({ inside }: Pick<Draft, 'inside'>): number => inside.length - 2.5 * strays(inside);
  while (strays(draft.inside) > 0) {
    const { at, inside } = seed
      .map((_, index) => ({ at: index, inside: agreeing(draft.inside, index) }))
      .filter((option) => strays(option.inside) < strays(draft.inside))
      .reduce((a, b) => (worth(b) > worth(a) ? b : a));
    draft[seed[at] ? 'all' : 'except'].push(at);
    draft.inside = inside;
  }
  return draft;
}

/** Some things, as the families that they mostly fill. */
export interface Cover<T> {
  /** Each with those of its members that were not chosen. */
  families: { name: string; except: T[] }[];
  /** Those that are in none of these families. */
  rest: T[];
}

/**
 * Takes the best family again and again, while it scores over `least`. A family scores +1 for each
 * chosen member that has no name yet, and `-penalty` for each member that is not chosen.
 */
export function cover<T>(
  chosen: T[],
  families: ReadonlyMap<string, T[]>,
  { least, penalty }: { least: number; penalty: number },
): Cover<T> {
  const [inside, left] = [new Set(chosen), new Set(chosen)];
  const scoreOf = (members: T[]): number =>
    members.reduce((sum, one) => sum + (left.has(one) ? 1 : inside.has(one) ? 0 : -penalty), 0);
  // One that is far larger than the chosen cannot score.
  let candidates = [...families]
    .filter(
      ([, { length }]) => length > least && (length - chosen.length) * penalty < chosen.length,
    )
    .map(([name, members]) => ({ name, members, score: 0 }));
  const found: Cover<T>['families'] = [];
  for (;;) {
    for (const one of candidates) one.score = scoreOf(one.members);
    candidates = candidates.filter(({ score }) => score > least);
    if (candidates.length === 0) return { families: found, rest: [...left] };
    const { name, members } = candidates.reduce((a, b) => (b.score > a.score ? b : a));
    found.push({ name, except: members.filter((one) => !inside.has(one)) });
    for (const one of members) left.delete(one);
  }
}
