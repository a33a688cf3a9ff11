// Reads the words of a step as a claim about sets. It needs no server.
import { fillIn, isMove, PUBLIC, type Question } from '../../lib/model/question';
import {
  itemsOf,
  NO_ONE,
  parseNames,
  parsePeople,
  parseRefs,
  parseRepositories,
  type NameSet,
} from '../../lib/model/sets';
import type { Claim } from '../../lib/model/sets-claim';
import { checkRefs } from '../../lib/model/sets-members';
import type { Subject } from '../../lib/model/site';
import { Broken } from '../errors';
import type { Asked, Declaration } from '../gherkin/declaration';
import type { AclWorld, Result } from '../world';
import { bodyArguments, refWords, type Slot } from './slots';

export type Perform = (world: AclWorld, who: string, ...args: string[]) => Promise<Result>;

export interface DefinedAction extends Declaration {
  phrase: string;
  slots: Slot[];
  perform: Perform;
}

/** An action, with the words in each of its slots. */
export interface Deed {
  action: DefinedAction;
  words: string[];
}

export type Claimants = Pick<Claim, 'people' | 'inside' | 'isExclusive'>;

export interface Statement extends Deed {
  claim: Claim;
  /** The slots that hold the claim's repositories and its objects, or -1. */
  repositoryAt: number;
  objectAt: number;
}

/** Reads what stands before `can` or `can't`. */
export function readClaimants(text: string, can: boolean): Claimants {
  const [, lead, rest = text] = /^(only|no one,? except) (.+)/.exec(text) ?? [];
  if (!lead && text !== NO_ONE) return { people: parsePeople(text), inside: can };
  if (!can)
    throw new Broken(`"${text}" goes with "can". For "can't", write "everyone except" or a list.`);
  return { people: parsePeople(rest), inside: lead === 'only' || undefined, isExclusive: true };
}

const SUBJECTS: Partial<Record<Slot, Subject>> = {
  ref: 'ref',
  branch: 'ref',
  tag: 'ref',
  user: 'user',
  group: 'group',
  path: 'path',
  setting: 'setting',
};

/** The repositories of an action that names none. Steps call the admin repository so on any server. */
export const ADMIN_REPOSITORY = 'gitano-admin';

/** Throws BadSet or Broken. */
export function readStatement(claimants: Claimants, deed: Deed): Statement {
  const { action, words } = deed;
  const { repositoryAt, objectAt } = placesIn(deed);
  const asked = action.asks?.(...bodyArguments(action.slots, words)) ?? [];
  const [{ door, value, also = [] } = {} as Partial<Asked>] = asked;
  const slot = action.slots[objectAt] ?? 'fixed';
  const subjectOf = (name: string): Subject | undefined => (isMove(name) ? 'ref' : SUBJECTS[slot]);
  if (door && claimants.isExclusive && !isOnlyPublic(claimants.people))
    throw new Broken(
      `Whoever comes over ${door} is the public, so "${claimants.people.text}" cannot be told from others there. Write "anonymous" or "no one".`,
    );
  const claim: Claim = {
    ...claimants,
    repositories: parseRepositories(words[repositoryAt] ?? ADMIN_REPOSITORY),
    verbs: asked.map(({ name }) => ({ name, subject: subjectOf(name) })),
    objects: objectAt < 0 ? undefined : objectsIn(slot, words[objectAt] as string),
    door,
    value,
    isOverSsh: words.some((word, at) => word === 'ssh' && action.slots[at] === 'fixed'),
    also: also.map(({ repository = ADMIN_REPOSITORY, ...rest }) => ({ repository, action: rest })),
  };
  return { ...deed, claim, repositoryAt, objectAt };
}

const isOnlyPublic = (set: NameSet): boolean => itemsOf(set).every(({ text }) => text === PUBLIC);

function objectsIn(slot: Slot, text: string): NameSet {
  if (SUBJECTS[slot] !== 'ref') return parseNames(text);
  const set = parseRefs(slot === 'ref' || text.startsWith('any ') ? text : `${slot} ${text}`);
  checkRefs(set);
  return set;
}

/** `asks` is given a mark for each slot, which shows where in the question that slot lands. */
function placesIn({ action, words }: Deed): Pick<Statement, 'repositoryAt' | 'objectAt'> {
  const { slots, asks } = action;
  if (!asks)
    return {
      repositoryAt: slots.lastIndexOf('repository'),
      objectAt: slots.findIndex((slot) => SUBJECTS[slot] === 'ref'),
    };
  const marks = slots.map((slot, at) =>
    slot === 'fixed' ? (words[at] as string) : `${slot === 'ref' ? 'ref ' : ''}\0${at}`,
  );
  const [{ repository, ref, target } = {} as Partial<Asked>] = asks(...bodyArguments(slots, marks));
  const slotOf = (text = ''): number => Number(text.split('\0')[1] ?? -1);
  return { repositoryAt: slotOf(repository), objectAt: slotOf(ref ?? target) };
}

/** The words of one case of the claim: a single name in each slot. */
export function wordsFor(statement: Statement, { person, repository, action }: Question): string[] {
  const { words, repositoryAt, objectAt } = statement;
  return words.map((word, at) => {
    const slot = statement.action.slots[at] ?? 'fixed';
    if (at === repositoryAt) return fillIn(repository.name, person.name);
    if (at !== objectAt) return typeof word === 'string' ? fillIn(word, person.name) : word;
    const name = fillIn(action.ref ?? action.target ?? '', person.name);
    return action.ref ? refWords(slot, name) : name;
  });
}
