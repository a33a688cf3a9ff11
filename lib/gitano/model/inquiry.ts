// One question, put to the rules in whole or partly chosen ways.
import { unique, uniqueBy } from '../../model/lists';
import type { Question, Verdict, Way } from '../../model/question';
import { factsOf } from '../facts';
import { factOf, keysOf, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import type { GitanoSite } from './index';
import { checksOf, type Check } from './requests';
import type { Open } from './ruleset';
import type { Keys } from '../variables';

export class Inquiry {
  /** The question holds no WHO. */
  constructor(
    readonly site: GitanoSite,
    readonly question: Question,
    readonly checks: (way: Way) => Check[] = (way) => checksOf(site, question, way),
  ) {}

  /** The first refusal, or else the last allow. */
  verdict(way: Way): Verdict {
    let verdict: Verdict | undefined;
    for (const check of this.checks(way)) {
      verdict = check.rules.decide(factsOf(check));
      if (!verdict.allowed) break;
    }
    return verdict as Verdict;
  }

  /** The facts of the last check, which is the one that names the action. */
  facts(way: Way): Facts {
    return factsOf(this.checks(way).at(-1) as Check);
  }

  /** Where nothing can be allowed, no match is open. */
  open(way: Way, ...unknown: Keys[]): Open {
    const all: Open[] = [];
    for (const check of this.checks(way)) {
      const open = check.rules.open(factsOf(check), isUnknownIn(check, unknown));
      if (!open.mayAllow) return { ...open, matches: [], helpful: [] };
      all.push(open);
    }
    return {
      matches: unique(all.flatMap(({ matches }) => matches)),
      helpful: unique(all.flatMap(({ helpful }) => helpful)),
      mayAllow: true,
      mayDeny: all.some(({ mayDeny }) => mayDeny),
    };
  }

  /** The first of each set of ways that these matches cannot tell apart. */
  distinct(ways: Way[], matches: Match[], ...unknown: Keys[]): Way[] {
    if (ways.length < 2 || matches.length === 0) return ways.slice(0, 1);
    return uniqueBy(ways, (way) =>
      this.checks(way)
        .map((check) => signatureOf(matches, factsOf(check), isUnknownIn(check, unknown)))
        .join(),
    );
  }
}

const isUnknownIn =
  (check: Check, more: Keys[]) =>
  (key: string): boolean =>
    check.unknown.some((keys) => keys.test(key)) || more.some((keys) => keys.test(key));

/** The same for two partly known requests if no match can tell them apart, however they go on. */
export function signatureOf(
  matches: Match[],
  facts: Facts,
  isUnknown: (key: string) => boolean,
): string {
  const seen = (match: Match): unknown =>
    keysOf(match).some(isUnknown)
      ? keysOf(match).map((key) => (isUnknown(key) ? 0 : factOf(facts, key)))
      : Number(tryMatch(match, facts) ?? 2);
  return JSON.stringify(matches.map(seen));
}

/** A way with one more choice made. */
export const adding = (way: Way, more: Way): Way => ({
  ...way,
  ...more,
  words: way.words && more.words ? `${way.words}, ${more.words}` : way.words || more.words,
});

/** A lazy flatMap, so that a caller who stops at the first allowed way pays for no more. */
export function* expand(ways: Iterable<Way>, choices: (way: Way) => Iterable<Way>): Generator<Way> {
  for (const way of ways) yield* choices(way);
}
