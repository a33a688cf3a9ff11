// Values that Gitano compares in silence, and that can never be what their writer meant.

import { finding, type Finding } from '../../model/finding';
import { didYouMean } from '../../model/suggest';
import type { Position } from '../lace/error';
import type { Match } from '../lace/syntax';
import type { Word } from '../lace/words';
import { ADMIN_GROUP } from '../vocabulary';

/** The site's accounts. A kind that is left out is not checked. */
export type Names = Partial<Record<'user' | 'group', ReadonlySet<string>>>;

const INVISIBLE = /[^\P{Z} ]|\p{Cf}/u;
const TYPOGRAPHIC = /[\u00AB\u00B4\u00BB\u2010-\u201F\u2032\u2033\u2212]/;
const OBJECTS = ['commit', 'tag', 'tree', 'blob', 'empty'];
const VALUES: [key: RegExp, values: string[]][] = [
  [/^(as_)?source$/, ['ssh', 'http', 'git', 'plugin_multimail']],
  [/^(old|new)(tagged)?type$/, OBJECTS],
  [/^(old|new)signed$/, ['yes', 'no']],
];
const KIND_OF_KEY: [key: RegExp, kind: keyof Names][] = [
  [/^(as_)?group$/, 'group'],
  [/^((as_)?user|(config\/project\/)?owner)$/, 'user'],
];

export function lintValue({ key, comparison, value, words }: Match, names: Names): Finding[] {
  const odd = oddCharacters(value, words.value);
  if (odd.length > 0 || value === '' || value.includes('${')) return odd;
  const unknown = (message: string): Finding[] => [finding(words.value, 'unknown-value', message)];
  const isWhole = comparison === 'exact';
  if (key === 'repository' && isWhole && /^\/|(\/|\.git)$/.test(value))
    return unknown(`the rules see a repository's name with no .git, and no / at either end`);
  if (!isWhole) return [];
  const values = VALUES.find(([keys]) => keys.test(key))?.[1];
  if (values && !values.includes(value))
    return unknown(`${key} is never ${value}; it is one of ${values.join(', ')}`);
  const kind = KIND_OF_KEY.find(([keys]) => keys.test(key))?.[1];
  return kind ? unknownName(kind, value, words.value, names) : [];
}

export function unknownName(
  kind: keyof Names,
  name: string,
  at: Position,
  names: Names,
): Finding[] {
  const known = names[kind];
  const isBuiltIn =
    kind === 'group'
      ? name === ADMIN_GROUP
      : /^gitano(\/(anonymous|multimail|nobody)|-bypass)$/.test(name);
  if (!known || known.has(name) || isBuiltIn) return [];
  const hint = didYouMean(name, known) || `; add the ${kind}, or remove the name`;
  return [finding(at, `unknown-${kind}`, `the site has no ${kind} ${name}${hint}`)];
}

/** What a word processor or a web page leaves in a value, and the eye does not see. */
export function oddCharacters(value: string, at: Position): Finding[] {
  const odd = (INVISIBLE.exec(value) ?? TYPOGRAPHIC.exec(value))?.[0];
  if (odd) return [oddCharacter(odd, at)];
  if (value === value.trim()) return [];
  const message = `${JSON.stringify(value)} has a space at one end, which is part of the value; remove it`;
  return [finding(at, 'odd-character', message)];
}

/** A space that is not a plain one joins two words, and so a reason can swallow a condition. */
export function oddSpaces(words: Word[]): Finding[] {
  return words.flatMap((word) => {
    if (word.inner) return oddSpaces(word.inner);
    const odd = INVISIBLE.exec(word.raw.replace(/"[^"]*"|'[^']*'/g, ''))?.[0];
    return odd ? [oddCharacter(odd, word)] : [];
  });
}

function oddCharacter(char: string, at: Position): Finding {
  const code = `U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  const what = INVISIBLE.test(char) ? 'an invisible character' : `the typographic ${char}`;
  const message = `this has ${what} (${code}), which counts as part of the word; type it again in plain text`;
  return finding(at, 'odd-character', message);
}
