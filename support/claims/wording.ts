// Says an action as a step would, after "can".

import { argumentsOf, type ActionName } from '../../lib/model/action';
import type { Claim } from '../../lib/model/claim';
import { fillPhrase, parametersOf, type ActionRow } from './action-row';

/** An effect with any of its arguments. Each is a name, a ref in full, or the text of a set. */
export type Worded = { name: ActionName; isPlain?: boolean } & Partial<Record<string, unknown>>;

export interface Where {
  /** Without one, the words are for a table that names the repositories above it. */
  repository?: string;
  /** With `any`, any door will do. */
  door?: Claim['door'];
}

/** Such as `create tag v1 in shop`, by the row that says the most of the action and needs no more. */
export function wordsIn(
  table: Iterable<ActionRow>,
  action: Worded,
  { repository, door }: Where = {},
): string {
  const given = argumentsOf(action.name).flatMap(([key]): [string, string][] =>
    typeof action[key] === 'string' ? [[key, action[key]]] : [],
  );
  const args: Record<string, string | undefined> = {
    ...Object.fromEntries(given),
    repository,
    door,
  };

  function misfit(row: ActionRow): number {
    const keys = parametersOf(row).map(({ key }) => key);
    const takesDoor = keys.includes('door');
    const fitsDoor = takesDoor ? /^(ssh|git|http)$/.test(door ?? '') : row.given?.door === door;
    const unsaid = given.filter(([key]) => !keys.includes(key));
    const unknown = keys.filter((key) => key !== 'repository' && args[key] === undefined);
    const fitsPlain = !row.given?.isPlain === !action.isPlain;
    return 4 * unknown.length + 2 * unsaid.length + Number(!fitsDoor) + Number(!fitsPlain);
  }

  const rows = [...table].filter(
    (row) => row.effect === action.name && !row.isNarrower && !row.needsClone,
  );
  const [row] = rows.sort((a, b) => misfit(a) - misfit(b));
  if (!row) throw new Error(`No step has the effect ${action.name}.`);
  return rowWords(row, args);
}

/** A row's phrase with these arguments. One that is missing is any, or is left out if it is the repository. */
export function rowWords(row: ActionRow, args: Partial<Record<string, string>>): string {
  const phrase = row.phrase.replace(/(?<=\w)\/\w+|:$/g, '');
  const words = fillPhrase({ ...row, phrase }, ({ key, placeholder, sort }) => {
    const text = args[key];
    if (text === undefined) return key === 'repository' ? '{repository}' : `any ${sort ?? key}`;
    if (placeholder === '{text}') return `"${text}"`;
    return sort === 'ref' ? refWords(placeholder, text) : text;
  });
  return withoutRepository(words);
}

/** As a table's heading has it. */
export const withoutRepository = (phrase: string): string =>
  phrase.replace(/( in| to| of| repository)? \{repository(Set)?\}/, '');

/** How a placeholder names a ref that is given in full. Any other text stays as it is. */
export function refWords(placeholder: string, ref: string): string {
  if (!/^refs\/\S*$/.test(ref)) return ref;
  const [, space, name] = /^refs\/(heads|tags)\/(?!refs\/)(.+)/.exec(ref) ?? [];
  const type = space === 'heads' ? 'branch' : space ? 'tag' : 'ref';
  if (placeholder === '{reftype} {name}') return `${type} ${name ?? ref}`;
  return placeholder.includes(type) ? (name ?? ref) : ref;
}

/** `copy a to b` becomes `copies a to b`. */
export const thirdPerson = (words: string): string =>
  words.replace(
    /^\S+/,
    (verb) => `${verb.replace(/(?<=[^aeiou])y$/, 'ie').replace(/(sh|ch|s|x)$/, '$1e')}s`,
  );
