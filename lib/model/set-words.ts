// The one namer of sets. It writes people, repositories, refs and other names in the words that
// steps take, which sets.ts reads.

import type { Sort } from './action';
import type { Kind, Split } from './kinds';
import { cached, groupBy, indexesOf, inWords, unique } from './lists';
import type { Language } from './logic/language';
import { isGlob } from './logic/regex';
import { globsOf, sourceOf } from './pattern-words';
import { personWords } from './people';
import type { Person } from './question';
import { NO_ONE } from './sets';
import { cover, termsOf, type Cover, type Term } from './terms';

/**
 * Joins terms into a set. `whole` is the word for all there is. `spell` gives an item as a list of
 * words, or with `asOne` as one word.
 */
export function setText<T = string>(
  terms: Term<T>[],
  whole: string,
  spell: (item: T, asOne: boolean, isException?: boolean) => string[] = (item) => [String(item)],
  list: (words: string[]) => string = inWords,
): string {
  const also = whole.startsWith('everyone') ? ' who are also ' : ' that is also ';
  const inside = ({ all }: Term<T>): string[] => {
    if (all.length > 1) return [all.flatMap((item) => spell(item, true)).join(also)];
    return all.length > 0 ? all.flatMap((item) => spell(item, false)) : [whole];
  };
  const outside = ({ except }: Term<T>): string[] =>
    except.flatMap((item) => spell(item, false, true));
  const parts = groupBy(terms, (term) => outside(term).sort().join('\n')).map((same) =>
    [list(unique(same.flatMap(inside))), inWords(unique(outside(same[0])))]
      .filter(Boolean)
      .join(' except '),
  );
  return parts.join('; ') || NO_ONE;
}

const texts = new WeakMap<Split, Map<string, string>>();

/** The set of just these kinds of ref, or of other names. They must be of one split. */
export function kindsText(kinds: Kind[], sort: Sort): string {
  const known = cached(texts, (kinds[0] as Kind).split, () => new Map<string, string>());
  return cached(known, kinds.map(({ example }) => example).join('\0'), () => {
    if (sort !== 'ref')
      return setText(termsOf(kinds), '*', (one, asOne) => patternWords(one, 'names', asOne));
    const text = setText(termsOf(kinds), 'any ref', (one, asOne) =>
      patternWords(one, 'ref', asOne, refWord),
    );
    // In a list, a name is of the type that was last given.
    return text.replace(
      /\b(branch|tag) (?=\S)(?<=(?<!any )\b(branch|tag) \S+(?:,| and) \w+ )/g,
      (word, type, last) => (type === last ? '' : word),
    );
  });
}

/** A pattern as globs if it can be, or else as `NOUN matching "..."`. With `asOne`, always as one word. */
export function patternWords(
  pattern: Language,
  noun: string,
  asOne: boolean,
  word: (glob: string) => string | undefined = nameWord,
): string[] {
  const words = globsOf(pattern)?.map(word);
  const isPlain = words?.length && words.every(Boolean) && (!asOne || words.length === 1);
  return isPlain ? (words as string[]) : [matching(noun, pattern)];
}

/** The repositories in which a setting has one of these values. */
export function settingWords(key: string, values: Language): string {
  const [value = '*', ...others] = globsOf(values) ?? [];
  const noun = `repositories with ${key}`;
  return isGlob(value) || others.length > 0 ? matching(noun, values) : `${noun} set to "${value}"`;
}

function matching(noun: string, pattern: Language): string {
  const asHex = (char: string): string => Buffer.from(char).toString('hex').replace(/../g, '\\x$&');
  const source = sourceOf(pattern).replace(/\\?"/g, '\\x22');
  return `${noun} matching "${source.replace(/[\s\p{Cc}]/gu, asHex)}"`;
}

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

/** Things that are named one by one or by family, as terms. Give them to `setText`. */
export const coverTerms = <T>({ families, rest }: Cover<T>, nameOf: (one: T) => string): Term[] => [
  ...families.map(({ name, except }) => ({ all: [name], except: except.map(nameOf) })),
  ...rest.map((one) => ({ all: [nameOf(one)], except: [] })),
];

const MOST_NAMES = 8;
/** Even in full, more people than this go by their groups. */
export const MOST_IN_FULL = 200;

/**
 * Names a set of people, given by ascending indexes. Past `most` users, it says `everyone`, `@staff`
 * or `@staff except ann` where that is shorter. No name is left out. Newcomers are put in prose.
 */
export function peopleNamer(people: Person[], most = MOST_NAMES): (indexes: number[]) => string {
  const isUser = people.map(({ isNew, isPublic }) => !isNew && !isPublic);
  const groups = new Map([['everyone', indexesOf(isUser, Boolean)]]);
  for (const at of groups.get('everyone') ?? [])
    for (const group of people[at]?.groups ?? []) cached(groups, `@${group}`, () => []).push(at);
  const newcomers = people.filter(({ isNew }) => isNew);

  function words(indexes: number[]): string {
    const users = indexes.filter((at) => isUser[at]);
    const others = indexes.filter((at) => !isUser[at]).map((at) => people[at] as Person);
    const covered = cover(users, users.length > most ? groups : new Map<string, number[]>(), {
      least: 2,
      penalty: 3,
    });
    const terms = [
      ...coverTerms(covered, (at) => people[at]?.name ?? ''),
      ...others
        .flatMap(({ name, isPublic }) => (isPublic ? name : []))
        .concat(newcomerWords(new Set(others), newcomers))
        .map((name) => ({ all: [name], except: [] })),
    ];
    return setText(terms, 'everyone', undefined, (names) => names.join(', '));
  }
  const known = new Map<string, string>();
  return (indexes) => cached(known, keyOfIndexes(indexes), () => words(indexes));
}

/** Such as `a new member of @ops or @web`. The first of `all` is a new user in no group. */
function newcomerWords(chosen: Set<Person>, all: Person[]): string[] {
  const inside = all.filter((one) => chosen.has(one));
  const isInOne = ({ joined = [] }: Person): boolean => joined.length === 1;
  const groupsOf = (some: Person[]): string =>
    inWords(
      some.filter(isInOne).map(({ joined }) => `@${joined?.[0]}`),
      'or',
    );
  const isAnyone = inside.length > 0 && inside[0] === all[0] && !all[0]?.joined?.length;
  const groups = groupsOf(isAnyone ? all.filter((one) => !chosen.has(one)) : inside);
  return [
    ...(isAnyone ? [`a new user${groups && ` who is not in ${groups}`}`] : []),
    ...(!isAnyone && groups ? [`a new member of ${groups}`] : []),
    ...inside
      .slice(Number(isAnyone))
      .filter((one) => !isInOne(one))
      .map(personWords),
  ];
}

/** The same for the same ascending indexes, and short for long runs of them. */
export function keyOfIndexes(indexes: number[]): string {
  let key = '';
  indexes.forEach((index, at) => {
    if (indexes[at - 1] !== index - 1) key += ` ${index}`;
    if (indexes[at + 1] !== index + 1) key += `-${index}`;
  });
  return key;
}
