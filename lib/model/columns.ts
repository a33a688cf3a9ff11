// The columns of a row of a matrix: each verb, on each kind of name that the row's rules tell apart.

import type { Sort } from './action';
import { BRANCHES, LIKE_TAGS, TAGS } from './git-names';
import { split, type Kind, type Split } from './kinds';
import { cached, unique } from './lists';
import { accepts, both, fill, outside, type Language } from './logic/language';
import type { Names } from './logic/names';
import type { Verb } from './verbs';

export interface Column {
  verb: Verb;
  /** For a verb that is split by an argument. Its example is for the row's own person. */
  kind?: Kind;
}

/** Refs are always split into branches, tags and others. */
const ALWAYS: Partial<Record<Sort, Language[]>> = { ref: [BRANCHES, TAGS] };

const plain = new WeakMap<Names, Names>();

/** The refs that are only like tags would add a line to every table. */
export const plainRefs = (refs: Names): Names =>
  cached(plain, refs, () => ({ ...refs, legal: both(refs.legal, outside(LIKE_TAGS)) }));

const lists = new WeakMap<Verb[], Map<string, Column[]>>();
const numbers = new Map<Split, number>();

/** Equal lists are one object. A gap in a pattern is filled with `who`. Throws CannotBeWorkedOut. */
export function columnsOf(
  names: Record<Sort, Names>,
  verbs: Verb[],
  who: string,
  patternsFor: (sort: Sort) => Language[],
): Column[] {
  const splits = new Map(
    unique(verbs.flatMap(({ by }) => by?.[1] ?? [])).map((sort) => [
      sort,
      split(names[sort], [...(ALWAYS[sort] ?? []), ...patternsFor(sort)], who),
    ]),
  );
  const key = [...splits.values()].map((one) => cached(numbers, one, () => numbers.size)).join();
  return cached(
    cached(lists, verbs, () => new Map<string, Column[]>()),
    key,
    () =>
      verbs.flatMap((verb): Column[] =>
        verb.by
          ? (splits.get(verb.by[1]) as Split).kinds.map((kind) => ({ verb, kind }))
          : [{ verb }],
      ),
  );
}

/**
 * The patterns of one person's rules, with those that hold their name written with a gap instead.
 * `personal` are all that have a gap for anyone.
 */
export function withGapsFor(who: string, patterns: Language[], personal: Language[]): Language[] {
  const gapped = new Map(personal.map((one) => [fill(one, () => who), one]));
  return patterns.map((pattern) => gapped.get(pattern) ?? pattern);
}

/** A kind's example is for the person `from`. This is its example for `to`, who is in the same row. */
export function exampleFor(kind: Kind, from: string, to: string): string {
  const { split: whole, example, matches } = kind;
  const { names, patterns } = whole;
  if (from === to || patterns.every(({ gaps }) => gaps.length === 0)) return example;
  const fits = (name: string): boolean =>
    accepts(names.legal, name) &&
    patterns.every(
      (one, at) =>
        accepts(
          fill(one, () => to),
          name,
        ) === matches[at],
    );
  return (
    [example, example.replaceAll(from, to)].find(fits) ??
    split(names, patterns, to).kinds.find((one) => fits(one.example))?.example ??
    example
  );
}
