// Splits all legal names into the kinds that some patterns cannot tell apart. The patterns' automata
// are run side by side over every name at once, so no kind is missed.

import { cached, unique } from './lists';
import {
  accepts,
  ANYTHING,
  both,
  CannotBeWorkedOut,
  fill,
  NOTHING,
  oneOf,
  outside,
  type Language,
} from './logic/language';
import { exampleOf, type Names } from './logic/names';
import { walk } from './logic/walk';

export interface Kind {
  split: Split;
  /** Whether its names match each of the split's patterns. */
  matches: boolean[];
  language: Language;
  example: string;
}

export interface Split {
  names: Names;
  /** As they were given, gaps and all, so that words for a kind can say `<who>`. */
  patterns: Language[];
  kinds: Kind[];
}

export const MOST_KINDS = 2000;

const splits = new WeakMap<Names, Map<string, Split>>();

/** `who` fills each gap in the patterns. Throws CannotBeWorkedOut. */
export function split(names: Names, given: Language[], who = ''): Split {
  const patterns = unique(given).filter((one) => one !== ANYTHING && one !== NOTHING);
  const filled = patterns.map((pattern) => fill(pattern, () => who));
  const key = [...patterns, ...filled].map(({ id }) => id).join();
  const known = cached(splits, names, () => new Map<string, Split>());
  return cached(known, key, () => explore(names, patterns, filled));
}

function explore(names: Names, patterns: Language[], filled: Language[]): Split {
  const found = new Map<string, { matches: boolean[]; name: string }>();
  for (const {
    states: [legal, ...states],
    name,
  } of walk([names.legal, ...filled])) {
    const matches = states.map((state) => state.accepts);
    if (legal?.accepts) cached(found, matches.join(), () => ({ matches, name }));
    if (found.size > MOST_KINDS)
      throw new CannotBeWorkedOut(
        `${patterns.length} patterns split the ${names.noun} into over ${MOST_KINDS} kinds`,
      );
  }
  const result: Split = { names, patterns, kinds: [] };
  result.kinds = [...found.values()].map(({ matches, name }) => {
    const language = both(...filled.map((one, at) => (matches[at] ? one : outside(one))));
    return {
      split: result,
      matches,
      language,
      example: exampleOf(names, language, name) as string,
    };
  });
  const rank = ({ example }: Kind): number => names.usual.indexOf(example) + 1 || Infinity;
  result.kinds.sort((a, b) => rank(a) - rank(b) || 0);
  return result;
}

/** A name of the kind that is none of these. */
export const freeExample = (
  { split: { names }, language, example }: Kind,
  taken: readonly string[],
): string | undefined =>
  accepts(oneOf(taken), example)
    ? exampleOf(names, both(language, outside(oneOf(taken))))
    : example;
