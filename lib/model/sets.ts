// Reads the sets that steps take: `@ops and ann`, `finance/* except finance/tax`, `any branch`.
import { BRANCHES, TAGS } from './git-names';
import { fromGlob, isGlob, literal, exactly, type Pattern } from './pattern';
import { WHO } from './question';

export type Item = { text: string } & (
  | { is: 'all' }
  | { is: 'name' | 'group'; name: string }
  | { is: 'pattern'; pattern: Pattern }
  /** `its creator`, or those who hold a role or are named by a setting. */
  | { is: 'role'; name: string }
  | { is: 'setting'; key: string; pattern: Pattern }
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
    const source = how === 'matching' ? value : exactly(value);
    if (key) return { text: word, is: 'setting', key, pattern: personal(source) };
    if (word === 'repositories with rules of their own') return { text: word, is: 'own rules' };
    if (word === 'any repository') return { text: word, is: 'all' };
    return matching(word) ?? plainItem(word);
  });

const SPACES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/', ref: 'refs/' };

/** Each item is a pattern on full names. A bare name is of the type that was last named. */
export function parseRefs(text: string, type = 'ref'): NameSet {
  return parseSet(text, listOf([...REF, WORD]), (word): Item => {
    const regex = matching(word);
    if (regex) return regex;
    const [, any, named, rest = ''] = /^(?:any (\w+)$|(branch|tag|ref) )?(.*)/.exec(word) ?? [];
    type = any ?? named ?? type;
    if (any)
      return { text: word, is: 'pattern', pattern: { branch: BRANCHES, tag: TAGS }[any] ?? '^' };
    const [name, space = ''] = [unquoted(rest), SPACES[type]];
    const isFull = name.startsWith('refs/');
    if (isFull ? named && !name.startsWith(space) : type === 'ref')
      throw new BadSet(
        `${name} is not the full name of a ${type}, which begins with ${space}. Write "branch x", "tag x" or "ref refs/x/y".`,
      );
    return { text: word, is: 'pattern', pattern: globPattern(isFull ? name : space + name) };
  });
}

/** Files, settings, users or groups that something is done to. `any user` and the like hold every name. */
export const parseNames = (text: string): NameSet =>
  parseSet(text, SYNTAX.names, (word): Item =>
    word.startsWith('any ') ? { text: word, is: 'all' } : (matching(word) ?? plainItem(word)),
  );

/** Whether some words stand for more than the one name that they spell. */
export const isSet = (text: string): boolean => /[\s*?[]|^@/.test(text) || text.includes(WHO);

export const unquoted = (word: string): string => word.replace(/^(["'])(.+)\1$/, '$2');

/** Those of the exceptions too. */
export const itemsOf = ({ items, except }: NameSet): Item[] => [
  ...items.flatMap((item) =>
    item.is === 'both' ? item.items : item.is === 'set' ? itemsOf(item.set) : item,
  ),
  ...(except ? itemsOf(except) : []),
];

/** All that the set can tell names apart by. */
export const patternsOf = (set: NameSet): Pattern[] =>
  itemsOf(set).flatMap((item) =>
    item.is === 'pattern' ? item.pattern : item.is === 'name' ? exactly(item.name) : [],
  );

export function holds({ items, except }: NameSet, itemHolds: (item: Item) => boolean): boolean {
  const test = (item: Item): boolean =>
    item.is === 'both'
      ? item.items.every(test)
      : item.is === 'set'
        ? holds(item.set, itemHolds)
        : itemHolds(item);
  return items.some(test) && !(except && holds(except, itemHolds));
}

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
  if (isGlob(name) || name.includes(WHO))
    return { text, is: 'pattern', pattern: globPattern(name) };
  return { text, is: 'name', name };
}

function matching(text: string): Item | undefined {
  const [, source] = /^\w+ matching "(.*)"$/.exec(text) ?? [];
  return source === undefined ? undefined : { text, is: 'pattern', pattern: personal(source) };
}

const globPattern = (glob: string): Pattern => personal(fromGlob(glob));

const personal = (source: string): Pattern =>
  source.includes(WHO) ? (who) => source.replaceAll(WHO, () => literal(who)) : source;
