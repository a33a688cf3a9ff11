import { LaceError } from './error';
import { PatternError } from './lua-pattern-syntax';
import { compare } from './operators';
import type { Match } from './syntax';

/** What is known about a request. A list matches when any element does; a missing key is "". */
export type Facts = Readonly<Record<string, string | readonly string[] | undefined>>;

export const EXPANSION = /\$\{([^${}]*)\}/g;

export function matches(match: Match, facts: Facts): boolean {
  const wanted = expand(match, facts);
  const actual = factOf(facts, match.key);
  const holds = (value: string): boolean =>
    compare(match.comparison, value, wanted) !== match.inverted;
  try {
    return typeof actual === 'string' ? holds(actual) : actual.some(holds);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new LaceError(match.words.value, `bad pattern ${wanted}: ${error.message}`);
  }
}

/** A match's value with each `${key}` filled in, unescaped, as Gitano does it. */
function expand(match: Match, facts: Facts): string {
  return match.value.replace(EXPANSION, (whole, key: string) => {
    const value = factOf(facts, key);
    if (typeof value === 'string') return value;
    throw new LaceError(
      match.words.value,
      `${whole} is a list; put it on the left of the operator`,
    );
  });
}

export function factOf(facts: Facts, key: string): string | readonly string[] {
  return (Object.hasOwn(facts, key) ? facts[key] : undefined) ?? '';
}

/** The keys that a match's value names with `${}`. */
export function expandedKeys({ value }: Match): string[] {
  return [...value.matchAll(EXPANSION)].map(([, key = '']) => key);
}
