// Reads the words of a step or a table's cell as claims. It needs no server.

import type { Claim } from '../../lib/model/claim';
import { PUBLIC, PUBLIC_DOORS, type Door, type PublicDoor } from '../../lib/model/question';
import { checkRefs } from '../../lib/model/set-checks';
import {
  isSet,
  itemsOf,
  NO_ONE,
  onlyName,
  parseNames,
  parsePeople,
  parseRefs,
  parseRepositories,
  parseValue,
  setOfOne,
  unquoted,
  type NameSet,
} from '../../lib/model/sets';
import { Broken } from '../errors';
import { ADMIN_REPOSITORY_WORD, checkRefName } from '../scenario/names';
import { ACTIONS, parametersOf, takesSet, type ActionRow, type Parameter } from './action-row';
import { rowWords } from './wording';

/** An action, with the words that stand for each of its arguments. */
export interface Deed {
  row: ActionRow;
  words: Record<string, string>;
}

/** What one step or cell says: one claim, or two for `only A can`. */
export interface Statement {
  deed: Deed;
  claims: Claim[];
}

/** `words` are in the order of the row's placeholders. */
export const deedOf = (row: ActionRow, words: string[]): Deed => ({
  row,
  words: Object.fromEntries(parametersOf(row).map(({ key }, at) => [key, words[at] as string])),
});

/** For the claims that other steps make, such as `no repository is public`. */
export const deedFor = (phrase: string, ...words: string[]): Deed =>
  deedOf(ACTIONS.get(phrase) as ActionRow, words);

const ONE_REF = /^(branch|tag|ref) (\S+)$/;

function holdsSet(parameter: Parameter, text: string): boolean {
  if (!takesSet(parameter)) return false;
  // Gitano writes "key.*" for an item that is added to a list.
  if (parameter.sort === 'setting') return isSet(text.replace(/\.\*$/, ''));
  return isSet(parameter.sort === 'ref' ? text.replace(ONE_REF, '$2') : text);
}

/** `hasUserEveryone` says that the scenario has introduced a user of that name. */
export function isAboutSets(who: string, { row, words }: Deed, hasUserEveryone = false): boolean {
  const isEveryone = (word: string): boolean => word === 'everyone' && !hasUserEveryone;
  const isMany = (parameter: Parameter): boolean => {
    const text = words[parameter.key] as string;
    // A user who is yet to be created cannot have been introduced.
    const namesPeople = parameter.sort === 'user' && !row.creates?.includes('user');
    return holdsSet(parameter, text) || (namesPeople && isEveryone(text));
  };
  return isSet(who) || isEveryone(who) || parametersOf(row).some(isMany);
}

/** `people` is what stands before `can` or `can't`. Throws BadSet or Broken. */
export function readStatement(
  people: string,
  can: boolean,
  deed: Deed,
  scope: Claim['scope'] = 'open',
): Statement {
  const [, lead, rest = people] = /^(only|no one,? except) (.+)/.exec(people) ?? [];
  const isExclusive = lead !== undefined || people === NO_ONE;
  if (isExclusive && !can)
    throw new Broken(
      `"${people}" goes with "can". For "can't", write "everyone except" or a list.`,
    );
  if (deed.row.isForOne)
    throw new Broken(
      `"${rowWords(deed.row, deed.words)}" takes single names. For a set, write "create any tag".`,
    );
  const claim = { ...claimOf(deed, true), people: parsePeople(rest), can, scope };
  if (!isExclusive) return { deed, claims: [claim] };
  if (isPublicDoor(claim.door) && itemsOf(claim.people).some(({ text }) => text !== PUBLIC))
    throw new Broken(
      `Whoever comes over ${claim.door} is the public, so "${rest}" cannot be told from others there. Write "anonymous" or "no one".`,
    );
  const others = { ...claim, can: false, isAboutOthers: true };
  return { deed, claims: lead === 'only' && rest !== NO_ONE ? [claim, others] : [others] };
}

/** For words that are all single names. */
export const readClaimOfOne = (
  who: string,
  can: boolean,
  deed: Deed,
  scope: Claim['scope'],
): Claim => ({
  ...claimOf(deed, false),
  people: setOfOne(who),
  can,
  scope,
});

export const isPublicDoor = (door: Claim['door']): door is PublicDoor =>
  PUBLIC_DOORS.includes(door as PublicDoor);

function claimOf({ row, words }: Deed, areSets: boolean): Omit<Claim, 'people' | 'can' | 'scope'> {
  const { effect, given = {} } = row;
  const named = parametersOf(row).flatMap((parameter): [string, Claim['arguments'][string]][] => {
    const { key, sort } = parameter;
    return sort ? [[key, { sort, set: setIn(parameter, words[key] as string, areSets) }]] : [];
  });
  const { repository, ...others } = Object.fromEntries(named);
  return {
    action: effect,
    arguments: given.ref ? { ...others, ref: { sort: 'ref', set: setOfOne(given.ref) } } : others,
    isPlain: given.isPlain,
    repositories: repository?.set ?? setOfOne(ADMIN_REPOSITORY_WORD),
    door: given.door ?? (words.door as Door | undefined),
  };
}

function setIn(parameter: Parameter, text: string, areSets: boolean): NameSet {
  const { placeholder, sort } = parameter;
  if (sort === 'value') return areSets ? parseValue(text) : setOfOne(text);
  if (sort === 'ref') {
    const type =
      placeholder === '{branch}' ? 'branch' : placeholder === 'tag {name}' ? 'tag' : undefined;
    const set = parseRefs(type && !text.startsWith('any ') ? `${type} ${text}` : text);
    if (areSets) checkRefs(set);
    else checkRefName(onlyName(set) ?? text);
    return set;
  }
  if (!holdsSet(parameter, text)) return setOfOne(unquoted(text));
  return sort === 'repository' ? parseRepositories(text) : parseNames(text);
}
