// Reads the sets that steps take: `@ops and ann`, `finance/* except finance/tax`, `any branch`.

import { BRANCHES, TAGS } from './git-names';
import { all, any, not, TRUE, type Formula } from './logic/formula';
import { ANYTHING, gapFor, just, sequence, type Gap, type Language } from './logic/language';
import { glob, isGlob, regex } from './logic/regex';

export type Item = { text: string } & (
  | { is: 'all' }
  | { is: 'name' | 'group'; name: string }
  /** A glob, unless it `isRegex`. */
  | { is: 'pattern'; pattern: Language; isRegex?: true }
  /** `its creator`, or those who hold a role or are named by a setting. */
  | { is: 'role'; name: string }
  | { is: 'setting'; key: string; pattern: Language }
  | { is: 'own rules' }
  | { is: 'both'; items: Item[] }
  | { is: 'set'; set: NameSet }
);

/** What any of the items holds, less what `except` does. */
export interface NameSet {
  text: string;
  items: Item[];
  except?: NameSet;
}

/** The message says what is wrong with the set, and how to write it. */
export class BadSet extends Error {
  override readonly stack = this.message;
}

export const EVERYONE = 'everyone with an account';
export const NO_ONE = 'no one';

/** In a set's patterns, the gap for the name of whoever is asked about, and how steps write it. */
export const WHO: Gap = { id: -1, name: 'who' };
export const WHO_WORD = '<who>';

const QUOTED = '"[^"]*"';
const WORD = '(?:[^\\s"]*[^\\s",;]|"[^\\s"]+")';
const ALSO = ' (?:that|who) (?:is|are) also ';
function listOf(first: string[], later = first): string {
  const item = (forms: string[]): string => `(?:${forms.join('|')})`;
  return `${item(first)}(?:(?:,? and |,? except |[,;] |${ALSO})${item(later)})*`;
}
const REF = ['any (?:branch|tag|ref)', `refs? matching ${QUOTED}`, `(?:branch|tag|ref) ${WORD}`];

/** Regular expressions for the text of each sort of set. A single name matches too. */
export const SYNTAX = {
  people: `(?:only )?${listOf([NO_ONE, EVERYONE, `its ${WORD}`, `users matching ${QUOTED}`, WORD])}`,
  repositories: listOf([
    'any repository',
    `repositories matching ${QUOTED}`,
    `repositories with (?:rules of their own|${WORD} (?:set to|matching) ${QUOTED})`,
    WORD,
  ]),
  refs: listOf(REF, [...REF, WORD]),
  /** Where the phrase itself says what they are names of. */
  names: listOf(['any (?:branch|name|user|group|file|setting)', `names matching ${QUOTED}`, WORD]),
};

export const parsePeople = (text: string): NameSet =>
  parseSet(text, SYNTAX.people, (word): Item | undefined => {
    if (text === NO_ONE) return undefined;
    if (word === NO_ONE) throw new BadSet(`"${NO_ONE}" cannot be part of a set, as in "${text}".`);
    if (word === 'everyone' || word === EVERYONE) return { text: word, is: 'all' };
    if (word.startsWith('its ')) return { text: word, is: 'role', name: word.slice(4) };
    if (/^@.*<(?!who>)/.test(word)) return { text: word, is: 'role', name: word };
    return matching(word) ?? plainItem(word);
  });

export const parseRepositories = (text: string): NameSet =>
  parseSet(text, SYNTAX.repositories, (word): Item => {
    const [, key, how, value = ''] =
      /^repositories with (\S+) (set to|matching) "(.*)"$/.exec(word) ?? [];
    const pattern = (): Language =>
      how === 'matching' ? regex(...withWho(value)) : valueIn(value);
    if (key) return { text: word, is: 'setting', key, pattern: pattern() };
    if (word === 'repositories with rules of their own') return { text: word, is: 'own rules' };
    if (word === 'any repository') return { text: word, is: 'all' };
    return matching(word) ?? plainItem(word);
  });

const SPACES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/', ref: 'refs/' };

/** Each item is on full names. A bare name is of the type that was last named. */
export function parseRefs(text: string, type = 'ref'): NameSet {
  return parseSet(text, listOf([...REF, WORD]), (word): Item => {
    const matched = matching(word);
    if (matched) return matched;
    const [, any, named, rest = ''] = /^(?:any (\w+)$|(branch|tag|ref) )?(.*)/.exec(word) ?? [];
    type = any ?? named ?? type;
    if (any)
      return {
        text: word,
        is: 'pattern',
        pattern: { branch: BRANCHES, tag: TAGS }[any] ?? ANYTHING,
      };
    const [name, space = ''] = [unquoted(rest), SPACES[type]];
    const isFull = name.startsWith('refs/');
    if (isFull ? named && !name.startsWith(space) : type === 'ref')
      throw new BadSet(
        `${name} is not the full name of a ${type}, which begins with ${space}. Write "branch x", "tag x" or "ref refs/x/y".`,
      );
    return { ...plainItem(isFull ? name : space + name), text: word };
  });
}

/** Files, settings, users or groups that something is done to. `any user` and the like hold every name. */
export const parseNames = (text: string): NameSet =>
  parseSet(text, SYNTAX.names, (word): Item =>
    word.startsWith('any ') ? { text: word, is: 'all' } : (matching(word) ?? plainItem(word)),
  );

/** A text in quotes, such as a setting's value. Only `<who>` means anything in it. */
export const parseValue = (text: string): NameSet =>
  text.includes(WHO_WORD)
    ? { text, items: [{ text, is: 'pattern', pattern: valueIn(text) }] }
    : setOfOne(text);

const valueIn = (text: string): Language =>
  sequence(...withWho(text).map((piece) => (typeof piece === 'string' ? just(piece) : piece)));

/** Whether some words stand for more than the one name that they spell. */
export const isSet = (text: string): boolean => /[\s*?[]|^@/.test(text) || text.includes(WHO_WORD);

export const unquoted = (word: string): string => word.replace(/^(["'])(.+)\1$/, '$2');

/** Those of the exceptions too. */
export const itemsOf = ({ items, except }: NameSet): Item[] => [
  ...items.flatMap((item) =>
    item.is === 'both' ? item.items : item.is === 'set' ? itemsOf(item.set) : item,
  ),
  ...(except ? itemsOf(except) : []),
];

/** All that the set can tell names apart by. */
export const patternsOf = (set: NameSet): Language[] =>
  itemsOf(set).flatMap((item) =>
    item.is === 'pattern' ? item.pattern : item.is === 'name' ? just(item.name) : [],
  );

/** Whether the set holds something, given whether each of its items does. */
export function inSet({ items, except }: NameSet, inItem: (item: Item) => Formula): Formula {
  const test = (item: Item): Formula => {
    if (item.is === 'both') return all(...item.items.map(test));
    return item.is === 'set' ? inSet(item.set, inItem) : inItem(item);
  };
  return all(any(...items.map(test)), except ? not(inSet(except, inItem)) : TRUE);
}

/** The set of just this name, whatever characters it has. */
export const setOfOne = (name: string): NameSet => ({
  text: name,
  items: [{ text: name, is: 'name', name }],
});

/** The one name that a set spells out, if it is no more than that. */
export const onlyName = ({ items: [item, ...others], except }: NameSet): string | undefined =>
  item?.is === 'name' && others.length === 0 && !except ? item.name : undefined;

/** `a except b except c` is `a except (b except c)`, and a semicolon ends an exception. */
function parseSet(text: string, syntax: string, read: (word: string) => Item | undefined): NameSet {
  if (!new RegExp(`^(?:${syntax})$`).test(text))
    throw new BadSet(`"${text}" is not a set. Write a list as "a, b and c", or "a except b".`);
  const terms = splitAt(text, '; ');
  if (terms.length > 1)
    return {
      text,
      items: terms.map((term) => ({ text: term, is: 'set', set: parseSet(term, syntax, read) })),
    };
  const [first = '', ...others] = splitAt(text, ',? except ');
  const items = splitAt(first, ',? and |, ').flatMap((words): Item[] => {
    const parts = splitAt(words, ALSO).flatMap((word) => read(word) ?? []);
    return parts.length > 1 ? [{ text: words, is: 'both', items: parts }] : parts;
  });
  const except = others.length > 0 ? parseSet(others.join(' except '), syntax, read) : undefined;
  return { text, items, except };
}

/** What stands in quotes is never split. */
const splitAt = (text: string, joint: string): string[] =>
  text.split(new RegExp(`(?:${joint})(?=[^"]*(?:${QUOTED}[^"]*)*$)`));

function plainItem(text: string): Item {
  const name = unquoted(text);
  if (name.startsWith('@')) return { text, is: 'group', name: name.slice(1) };
  if (isGlob(name) || name.includes(WHO_WORD))
    return { text, is: 'pattern', pattern: globPattern(name) };
  return { text, is: 'name', name };
}

function matching(text: string): Item | undefined {
  const [, source] = /^\w+ matching "(.*)"$/.exec(text) ?? [];
  return source === undefined
    ? undefined
    : { text, is: 'pattern', pattern: regex(...withWho(source)), isRegex: true };
}

const globPattern = (text: string): Language => glob(...withWho(text));

/** The pieces of a text, with a gap for each `<who>`. */
const withWho = (text: string): (string | Language)[] =>
  text.split(WHO_WORD).flatMap((piece, at) => (at > 0 ? [gapFor(WHO), piece] : [piece]));
