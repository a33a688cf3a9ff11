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
  if (!match.value.includes('${')) return match.value;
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

/** As `expand`, where a list is no error. */
export const fill = (value: string, facts: Facts): string =>
  value.replace(EXPANSION, (_, key: string) => String(factOf(facts, key)));

/** Undefined where the match is an error. */
export function tryMatch(match: Match, facts: Facts): boolean | undefined {
  try {
    return matches(match, facts);
  } catch (error) {
    if (error instanceof LaceError) return undefined;
    throw error;
  }
}

const keys = new WeakMap<Match, string[]>();

/** A match's own key, and then those that its value names with `${}`. */
export function keysOf(match: Match): string[] {
  if (!keys.has(match))
    keys.set(match, [
      match.key,
      ...[...match.value.matchAll(EXPANSION)].map(([, key = '']) => key),
    ]);
  return keys.get(match) as string[];
}

export const expandedKeys = (match: Match): string[] => keysOf(match).slice(1);
