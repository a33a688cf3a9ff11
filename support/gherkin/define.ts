// How steps are defined: plain ones with `step`, and things that people try with `action`.
import { defineStep } from '@cucumber/cucumber';
import {
  CucumberExpression,
  ParameterType,
  ParameterTypeRegistry,
} from '@cucumber/cucumber-expressions';

import { PARAMETER_TYPES } from '../parameter-types';
import { skipIfUnchecked } from './skipping';
import type { AclWorld, Result } from '../world';

export type Perform = (world: AclWorld, who: string, ...args: string[]) => Promise<Result>;

export const PHRASES: string[] = [];
export const ACTIONS = new Map<string, Perform>();

/** A step whose body gets the World first. A phrase that ends in `:` also gets the text or table below it. */
export function step<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, ...args: Args) => unknown,
): void {
  const count = (phrase.match(/\{\w*\}/g)?.length ?? 0) + (phrase.endsWith(':') ? 1 : 0);
  function run(this: AclWorld, ...args: unknown[]): Promise<'skipped' | undefined> {
    return skipIfUnchecked(this, () => body(this, ...(args.slice(0, count) as Args)));
  }
  PHRASES.push(phrase);
  defineStep(phrase, Object.defineProperty(run, 'length', { value: count }));
}

/**
 * Defines something that a person can try. `action('remove user {user}', ...)` gives
 * "ann removes user bob", "ann can remove user bob", "ann can't remove user bob" and
 * "ann attempts to remove user bob", and a column for policy tables.
 */
export function action<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, who: string, ...args: Args) => Promise<Result>,
): void {
  const perform: Perform = (world, who, ...args) => body(world, who, ...(args as Args));
  ACTIONS.set(phrase, perform);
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
  step(tries, run);
  step(does, (world, who: string, ...args: string[]) => run(world, who, 'can', ...args));
}

export function actionSteps(phrase: string): [tries: string, does: string] {
  const does = phrase.replace(
    /^\S+/,
    (verb) => `${verb.replace(/(?<=[^aeiou])y$/, 'ie').replace(/(sh|ch|s|x)$/, '$1e')}s`,
  );
  return [`{person} {tries} ${phrase}`, `{person} ${does}`];
}

export const isDefined = (text: string): boolean =>
  PHRASES.some((phrase) => argumentsIn(text, phrase));

/** The action that some words such as `remove user bob` stand for. */
export function findAction(
  words: string,
): ((world: AclWorld, who: string) => Promise<Result>) | undefined {
  for (const [phrase, perform] of ACTIONS) {
    const args = phrase.split(' ')[0] === words.split(' ')[0] && argumentsIn(words, phrase);
    if (args) return (world, who) => perform(world, who, ...args);
  }
  return undefined;
}

const registry = new ParameterTypeRegistry();
for (const { name, regexp, transformer } of PARAMETER_TYPES) {
  registry.defineParameterType(new ParameterType(name, regexp, null, transformer, false));
}

function argumentsIn(text: string, phrase: string): string[] | undefined {
  return new CucumberExpression(phrase, registry)
    .match(text)
    ?.map((arg) => arg.getValue<string>(null) ?? '');
}

function wording(phrase: string, args: string[]): string {
  const rest = [...args];
  return phrase
    .replace(/\/\w+|:$/g, '')
    .replace(/\{(\w*)\}/g, (_, type) =>
      type === 'text' ? `"${rest.shift()}"` : String(rest.shift()),
    );
}
