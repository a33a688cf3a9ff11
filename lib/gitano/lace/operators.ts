import { luaMatches } from './lua-pattern';
import { pcreMatches } from './pcre';

export type Comparison = 'exact' | 'prefix' | 'suffix' | 'pattern' | 'pcre';

const SPELLINGS = new Map<string, Comparison>([
  ['exact', 'exact'],
  ['is', 'exact'],
  ['prefix', 'prefix'],
  ['starts', 'prefix'],
  ['startswith', 'prefix'],
  ['suffix', 'suffix'],
  ['ends', 'suffix'],
  ['endswith', 'suffix'],
  ['pattern', 'pattern'],
  ['pcre', 'pcre'],
]);

export const OPERATORS = [...SPELLINGS.keys(), 'not'];

/** What an operator word means, or undefined if it is none. */
export function readOperator(
  word: string,
): { comparison: Comparison; inverted: boolean } | undefined {
  const inverted = word.startsWith('!');
  const name = inverted ? word.slice(1) : word;
  if (name === 'not') return { comparison: 'exact', inverted: !inverted };
  const comparison = SPELLINGS.get(name);
  return comparison && { comparison, inverted };
}

/** Throws PatternError when `wanted` is a pattern that cannot be run. */
export function compare(comparison: Comparison, actual: string, wanted: string): boolean {
  switch (comparison) {
    case 'exact':
      return actual === wanted;
    case 'prefix':
      return actual.startsWith(wanted);
    case 'suffix':
      return actual.endsWith(wanted);
    case 'pattern':
      return luaMatches(actual, wanted);
    case 'pcre':
      return pcreMatches(actual, wanted);
  }
}
