// How steps are defined: plain ones with `step`, and things that people try with `action`.
import { defineStep, type DataTable } from '@cucumber/cucumber';
import type { AclWorld, Result } from '../world';
import { isSet, unquoted } from '../../lib/model/sets';
import { prove } from '../claims/prove';
import { isUser } from '../claims/site-names';
import { bodyArguments, holdsSet, slotsOf, withSets } from '../claims/slots';
import {
  readClaimants,
  readStatement,
  type Deed,
  type DefinedAction,
  type Statement,
} from '../claims/statement';
import { Broken } from '../errors';
import { attachReasons } from './reasons';
import type { Declaration, Effect } from './declaration';
import { aclWorld } from './own-world';
import { argumentsIn, argumentsInAnyCase, wording } from './phrases';
import { skipIfUnchecked } from './skipping';

type ReadTable<T> = (rows: string[][], ...args: string[]) => T;

export const PHRASES: string[] = [];
export const ACTIONS = new Map<string, DefinedAction>();
/** By the phrase of a step, or of an action. */
export const DECLARATIONS = new Map<string, Declaration>();
export const TABLES = new Map<string, ReadTable<unknown>>();

/** A step whose body gets the World first. A phrase that ends in `:` also gets the text or table below it. */
export function step<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, ...args: Args) => unknown,
  { timeout, ...effect }: Effect & { timeout?: number } = {},
): void {
  const count = (phrase.match(/\{\w*\}/g)?.length ?? 0) + (phrase.endsWith(':') ? 1 : 0);
  function run(this: object, ...args: unknown[]): Promise<'skipped' | undefined> {
    const world = aclWorld(this);
    return skipIfUnchecked(world, () => body(world, ...(args.slice(0, count) as Args)));
  }
  PHRASES.push(phrase);
  DECLARATIONS.set(phrase, effect);
  defineStep(
    phrase,
    timeout ? { timeout } : {},
    Object.defineProperty(run, 'length', { value: count }),
  );
}

/** A step with a table. `read` needs no server, so that a dry run can find a bad table too. */
export function tableStep<T>(
  phrase: string,
  read: ReadTable<T>,
  body: (world: AclWorld, table: T, ...args: string[]) => unknown,
  options?: Effect & { timeout?: number },
): void {
  TABLES.set(phrase, read);
  step(
    phrase,
    (world, ...all: unknown[]) => {
      const args = all.slice(0, -1) as string[];
      return body(world, read((all.at(-1) as DataTable).raw(), ...args), ...args);
    },
    options,
  );
}

/**
 * Defines something that a person can try. `action('remove user {user}', ...)` gives
 * "ann removes user bob", "ann can remove user bob", "ann can't remove user bob" and
 * "ann attempts to remove user bob", and a column for policy tables.
 */
export function action<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, who: string, ...args: Args) => Promise<Result>,
  declaration: Declaration = {},
): void {
  const defined: DefinedAction = {
    ...declaration,
    phrase,
    slots: slotsOf(phrase, declaration),
    perform: (world, who, ...args) => body(world, who, ...(args as Args)),
  };
  ACTIONS.set(phrase, defined);
  DECLARATIONS.set(phrase, declaration);
  const { effect, creates, canWait, asks } = declaration;
  async function run(world: AclWorld, who: string, how: string, args: string[]): Promise<void> {
    const work = (): Promise<Result> => defined.perform(world, who, ...args);
    if (how === 'attempts to') await world.attempt(who, wording(phrase, args), work);
    else
      await world.expect(how === 'can' ? 'allowed' : 'refused', who, wording(phrase, args), work);
  }
  const [tries, does] = actionSteps(phrase);
  step(
    tries,
    async (world, who: string, how: string, ...words: string[]) => {
      const deed = { action: defined, words };
      if (isAboutSets(who, deed, world)) return prove(world, statementOf(who, how, deed));
      await run(world, unquoted(who), how, bodyArguments(defined.slots, words));
      const decidedBy = how !== 'attempts to' && world.examine().decidedBy;
      if (decidedBy) attachReasons(world, { decidedBy });
    },
    // Each request has its own time limit, and a set may have thousands of members.
    { effect, creates, ...(asks && { timeout: -1 }) },
  );
  step(
    does,
    (world, who: string, ...args: string[]) => {
      if (isSet(who)) throw notOneAttempt();
      return run(world, who, 'can', args);
    },
    { effect, creates, canWait },
  );
}

/** The two steps of an action. The first takes sets. */
export function actionSteps(phrase: string): [tries: string, does: string] {
  const does = phrase.replace(
    /^\S+/,
    (verb) => `${verb.replace(/(?<=[^aeiou])y$/, 'ie').replace(/(sh|ch|s|x)$/, '$1e')}s`,
  );
  return [`{personSet} {tries} ${withSets(phrase, ACTIONS.get(phrase) ?? {})}`, `{person} ${does}`];
}

/** Without a `world`, `everyone` is taken for the set. */
export function isAboutSets(who: string, { action, words }: Deed, world?: AclWorld): boolean {
  const isEveryone = (word: string): boolean =>
    word === 'everyone' && !(world && isUser(world, word));
  // A user who is yet to be created cannot have been introduced.
  const namesPeople = (at: number): boolean =>
    action.slots[at] === 'user' && !action.creates?.includes('user');
  return (
    isSet(who) ||
    isEveryone(who) ||
    action.slots.some((slot, at) => {
      const text = words[at] as string;
      return holdsSet(slot, text) || (namesPeople(at) && isEveryone(text));
    })
  );
}

const notOneAttempt = (): Broken =>
  new Broken('A set makes no one attempt for a later step to build on. Write "can" or "can\'t".');

/** Throws BadSet or Broken. `how` is the step's `{tries}`. */
export function statementOf(who: string, how: string, deed: Deed): Statement {
  if (how === 'attempts to') throw notOneAttempt();
  return readStatement(readClaimants(who, how === 'can'), deed);
}

/** Throws if a step is a claim about sets that cannot be read. It needs no server. */
export function checkSets(text: string): void {
  const [, who = '', how = '', words = ''] =
    /^(.+?) (can(?:'t| ?not)?|attempts to) (.+)$/.exec(text) ?? [];
  const deed = words && !text.endsWith(':') ? findAction(words) : undefined;
  // Whether `everyone` is a set depends on the scenario.
  if (deed && who !== 'everyone' && isAboutSets(who, deed) && isDefined(text))
    statementOf(who, how, deed);
}

export const phraseOf = (text: string): string | undefined =>
  PHRASES.find((phrase) => argumentsIn(text, phrase));

/** What the step with this text declares. */
export const effectOf = (text: string): Effect => DECLARATIONS.get(phraseOf(text) ?? '') ?? {};

export const isDefined = (text: string): boolean => phraseOf(text) !== undefined;

/** The action that some words such as `remove user bob` stand for. */
export function findAction(text: string): Deed | undefined {
  const verb = (words: string): string | undefined => words.split(' ', 1)[0]?.toLowerCase();
  const mended = text.replace(/(?<=^\S+ )(any \w+|branch|tag|ref) /i, (type) => type.toLowerCase());
  for (const action of ACTIONS.values()) {
    if (verb(action.phrase) !== verb(text)) continue;
    const phrase = withSets(action.phrase, action);
    const words = argumentsInAnyCase(text, phrase) ?? argumentsInAnyCase(mended, phrase);
    if (words) return { action, words };
  }
  return undefined;
}
