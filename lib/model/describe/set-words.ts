// Writes people, refs and names as the sets that steps take.
import { globsOf, termsOf, type Term } from '../kind-words';
import type { Kind, Split } from '../kinds';
import { cached, groupBy, inWords, unique } from '../lists';
import { exactly } from '../pattern';
import { WHO } from '../question';
import { NO_ONE } from '../sets';
import type { Subject } from '../site';
import { SOMEBODY } from '../survey';

/**
 * Few terms over the items, which hold the wanted cases and no others. `marks` says which items hold
 * each case. A case that is neither wanted nor unwanted may go either way.
 */
export function termsOver(
  items: string[],
  marks: boolean[][],
  wanted: (boolean | undefined)[],
): Term[] {
  const split = { patterns: items } as Split;
  const cases = marks.flatMap((matches, at) =>
    wanted[at] === undefined ? [] : { split, matches, isWanted: wanted[at] },
  );
  // A case that no item tells from a wanted one has to count as wanted.
  const kinds = groupBy(cases, ({ matches }) => matches.join()).map(
    (same) => (same.find(({ isWanted }) => isWanted) ?? same[0]) as unknown as Case,
  );
  split.kinds = kinds;
  return termsOf(kinds.filter(({ isWanted }) => isWanted));
}

type Case = Kind & { isWanted: boolean };

/** `whole` is the word for all there is. `spell` gives an item as a list of words, or as one word. */
export function setText(
  terms: Term[],
  whole: string,
  spell: (item: string, asOne: boolean, isException?: boolean) => string[] = (item) => [item],
): string {
  const also = whole.startsWith('everyone') ? ' who are also ' : ' that is also ';
  const inside = ({ all }: Term): string[] => {
    if (all.length > 1) return [all.flatMap((item) => spell(item, true)).join(also)];
    return all.length > 0 ? all.flatMap((item) => spell(item, false)) : [whole];
  };
  const parts = groupBy(terms, ({ except }) => except.toSorted().join('\n')).map((same) =>
    [same.flatMap(inside), same[0].except.flatMap((item) => spell(item, false, true))]
      .map((words) => inWords(unique(words)))
      .filter(Boolean)
      .join(' except '),
  );
  return parts.join('; ') || NO_ONE;
}

const texts = new WeakMap<Split, Map<string, string>>();

/** The set of just these kinds of ref, file, setting, user or group. */
export function kindsText(kinds: Kind[], subject: Subject): string {
  const [{ split }] = kinds as [Kind];
  if (!texts.has(split)) texts.set(split, new Map());
  return cached(
    texts.get(split) as Map<string, string>,
    kinds.map(({ example }) => example).join('\0'),
    () => {
      if (subject !== 'ref')
        return setText(termsOf(kinds), '*', (source, asOne) =>
          patternWords(source, 'names', asOne),
        );
      const text = setText(termsOf(kinds), 'any ref', (source, asOne) =>
        patternWords(source, 'ref', asOne, refWord),
      );
      // In a list, a name is of the type that was last given.
      return text.replace(
        /\b(branch|tag) (?=\S)(?<=(?<!any )\b(branch|tag) \S+(?:,| and) \w+ )/g,
        (word, type, last) => (type === last ? '' : word),
      );
    },
  );
}

/** A pattern as globs if it can be, or else as `NOUN matching "..."`. SOMEBODY in it is whoever is asked about. */
export function patternWords(
  source: string,
  noun: string,
  asOne: boolean,
  word: (glob: string) => string | undefined = nameWord,
): string[] {
  const words = globsOf(source)?.map(word);
  const isPlain = words?.length && words.every(Boolean) && (!asOne || words.length === 1);
  return (isPlain ? (words as string[]) : [matching(noun, source)]).map((text) =>
    text.replaceAll(SOMEBODY, WHO),
  );
}

export function settingWords(key: string, source: string): string {
  const value = source.slice(1, -1).replaceAll('\\', '');
  const noun = `repositories with ${key}`;
  const isOne = exactly(value) === source && !value.includes('"');
  return (isOne ? `${noun} set to "${value}"` : matching(noun, source)).replaceAll(SOMEBODY, WHO);
}

const matching = (noun: string, source: string): string =>
  `${noun} matching "${source.replace(/\\?"/g, '\\x22').replace(/[\s\p{Cc}]/gu, asHex)}"`;

const asHex = (char: string): string => Buffer.from(char).toString('hex').replace(/../g, '\\x$&');

/** A name that the grammar of sets would take for a word of its own goes in quotes. */
export const quotedName = (name: string): string =>
  /^(and|except|only|no|its|any|can|in|to|users|names|repositories)$/.test(name)
    ? `"${name}"`
    : name;

const nameWord = (glob: string): string | undefined =>
  /^[@']|;$|^$/.test(glob) ? undefined : quotedName(glob);

export function refWord(glob: string): string | undefined {
  const [, space, name = ''] = /^refs\/(?:(heads|tags)\/)?(.*[^;])$/.exec(glob) ?? [];
  const type = space === 'heads' ? 'branch' : space ? 'tag' : 'ref';
  if (/^\??\*$/.test(name)) return `any ${type}`;
  if (!name || name.startsWith('refs/')) return undefined;
  return space ? `${type} ${quotedName(name)}` : `ref ${glob}`;
}
