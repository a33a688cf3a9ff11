// The names that are legal for one sort of thing, and examples of them that read well.

import { accepts, both, outside, type Language } from './language';
import { regex } from './regex';
import { shortest } from './walk';

export interface Names {
  /** In the plural, such as `files`. */
  noun: string;
  legal: Language;
  /** Examples that read well, best first. */
  usual: [string, ...string[]];
  /** Examples are among these, where they can be. */
  usable: Language;
}

const UTF8 = regex(
  '^([\\0-\\x7f]|[\\xc2-\\xdf][\\x80-\\xbf]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf]{2}|(\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f])[\\x80-\\xbf]|(\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|\\xf4[\\x80-\\x8f])[\\x80-\\xbf]{2})*$',
);

/** A legal name is UTF-8, matches the regular expression `is`, and matches none of `isNot`. */
export const names = (
  noun: string,
  usual: Names['usual'],
  { is, isNot = [], usable = '' }: { is: string; isNot?: string[]; usable?: string },
): Names => ({
  noun,
  legal: both(regex(is), UTF8, ...isNot.map((source) => outside(regex(source)))),
  usual,
  usable: regex(usable),
});

/** The same names, with other examples. */
export const called = (base: Names, ...usual: Names['usual']): Names => ({ ...base, usual });

/**
 * A legal name in the language, or undefined if there is none. `known` is its shortest name, if the
 * caller has that already. Throws CannotBeWorkedOut.
 */
export function exampleOf(
  { legal, usual, usable }: Names,
  language: Language,
  known?: string,
): string | undefined {
  const fits = (name: string): boolean => accepts(language, name) && accepts(legal, name);
  const found = usual.find(fits);
  if (found !== undefined) return found;
  // Most languages that are empty are so whatever is legal, which is quicker to see.
  const first = known ?? shortest(language);
  if (first === undefined) return undefined;
  const isGood = fits(first) && accepts(usable, first);
  const name = isGood
    ? first
    : (shortest(both(language, legal, usable)) ?? shortest(both(language, legal)));
  if (name === undefined) return undefined;
  const word = usual[0].replace(/.*\//, '');
  const fuller = [`${usual[0]}2`, name.replace(/(?<![^/])x(?![^/])/g, word)];
  return fuller.find(fits) ?? name;
}
