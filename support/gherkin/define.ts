// How steps are defined: plain ones with `step`, and things that people try with `action`.
import { defineStep, type DataTable } from '@cucumber/cucumber';
import type { AclWorld, Result } from '../world';
import { attachReasons } from './reasons';
import type { Declaration, Effect } from './declaration';
import { aclWorld } from './own-world';
import { argumentsIn, argumentsInAnyCase, wording } from './phrases';
import { skipIfUnchecked } from './skipping';

export type Perform = (world: AclWorld, who: string, ...args: string[]) => Promise<Result>;
type ReadTable<T> = (rows: string[][], ...args: string[]) => T;

export const PHRASES: string[] = [];
export const ACTIONS = new Map<string, Perform>();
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
  const perform: Perform = (world, who, ...args) => body(world, who, ...(args as Args));
  ACTIONS.set(phrase, perform);
  DECLARATIONS.set(phrase, declaration);
  const { effect, creates, canWait } = declaration;
  async function run(
    world: AclWorld,
    who: string,
    tries: string,
    ...args: string[]
  ): Promise<void> {
    const work = (): Promise<Result> => perform(world, who, ...args);
    if (tries === 'attempts to') await world.attempt(who, wording(phrase, args), work);
    else
      await world.expect(tries === 'can' ? 'allowed' : 'refused', who, wording(phrase, args), work);
  }
  const [tries, does] = actionSteps(phrase);
  step(
    tries,
    async (world, who: string, how: string, ...args: string[]) => {
      await run(world, who, how, ...args);
      const decidedBy = how !== 'attempts to' && world.examine().decidedBy;
      if (decidedBy) attachReasons(world, { decidedBy });
    },
    { effect, creates },
  );
  step(does, (world, who: string, ...args: string[]) => run(world, who, 'can', ...args), {
    effect,
    creates,
    canWait,
  });
}

export function actionSteps(phrase: string): [tries: string, does: string] {
  const does = phrase.replace(
    /^\S+/,
    (verb) => `${verb.replace(/(?<=[^aeiou])y$/, 'ie').replace(/(sh|ch|s|x)$/, '$1e')}s`,
  );
  return [`{person} {tries} ${phrase}`, `{person} ${does}`];
}

export const phraseOf = (text: string): string | undefined =>
  PHRASES.find((phrase) => argumentsIn(text, phrase));

/** What the step with this text declares. */
export const effectOf = (text: string): Effect => DECLARATIONS.get(phraseOf(text) ?? '') ?? {};

export const isDefined = (text: string): boolean => phraseOf(text) !== undefined;

/** The action that some words such as `remove user bob` stand for. */
export function findAction(
  words: string,
): ((world: AclWorld, who: string) => Promise<Result>) | undefined {
  const verb = (text: string): string | undefined => text.split(' ', 1)[0]?.toLowerCase();
  for (const [phrase, perform] of ACTIONS) {
    const args = verb(phrase) === verb(words) && argumentsInAnyCase(words, phrase);
    if (args) return (world, who) => perform(world, who, ...args);
  }
  return undefined;
}
