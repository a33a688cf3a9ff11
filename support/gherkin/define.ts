// How steps are defined: plain ones with `step`, claims with `claimStep`, and things that people try with `action`.

import { defineStep, type DataTable } from '@cucumber/cucumber';
import type { Claim } from '../../lib/model/claim';
import { unquoted } from '../../lib/model/sets';
import {
  ACTIONS,
  parametersOf,
  withSets,
  type ActionRow,
  type Declaration,
} from '../claims/action-row';
import { withPlainErrors } from '../claims/inquiry';
import { expectOfOne } from '../claims/one';
import { prove } from '../claims/prove';
import { attachReasons } from '../claims/reasons';
import { hasUserEveryone } from '../claims/scenario-names';
import { deedOf, isAboutSets, readStatement, type Deed, type Statement } from '../claims/statement';
import { refWords, thirdPerson } from '../claims/wording';
import { Broken } from '../errors';
import { SCOPE } from '../parameter-types';
import { ADMIN } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import type { AclWorld } from '../world';
import { aclWorld } from './own-world';
import { argumentsInAnyCase, fits } from './phrases';
import { skipIfUnchecked } from './skipping';

type Declared = Declaration & Pick<ActionRow, 'effect'>;
type Options = Declared & { timeout?: number };

/** By the phrase of each step, as Cucumber has it. */
export const DECLARATIONS = new Map<string, Declared>();
export const TABLES = new Map<string, (rows: string[][], ...args: string[]) => unknown>();

/** Each request has its own time limit, and a set may have thousands of members. */
export const UNLIMITED = { timeout: -1 };
export const ON_GITANO = { needsGitano: true };

/** A step whose body gets the World first. A phrase that ends in `:` also gets the text or table below it. */
export function step<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, ...args: Args) => unknown,
  { timeout, ...declaration }: Options = {},
): void {
  const count = (phrase.match(/\{\w*\}/g)?.length ?? 0) + (phrase.endsWith(':') ? 1 : 0);
  function run(this: object, ...args: unknown[]): Promise<'skipped' | undefined> {
    const world = aclWorld(this);
    return skipIfUnchecked(world, () =>
      withPlainErrors(() => body(world, ...(args.slice(0, count) as Args))),
    );
  }
  DECLARATIONS.set(phrase, declaration);
  defineStep(
    phrase,
    timeout ? { timeout } : {},
    Object.defineProperty(run, 'length', { value: count }),
  );
}

export const gitanoStep: typeof step = (phrase, body) => step(phrase, body, ON_GITANO);

/** A step with a table. `read` needs no server, so that a dry run can find a bad table too. */
export function tableStep<T>(
  phrase: string,
  read: (rows: string[][], ...args: string[]) => T,
  body: (world: AclWorld, table: T, ...args: string[]) => unknown,
  options?: Options,
): void {
  TABLES.set(phrase, read);
  const run = (world: AclWorld, ...all: unknown[]): unknown => {
    const args = all.slice(0, -1) as string[];
    return body(world, read((all.at(-1) as DataTable).raw(), ...args), ...args);
  };
  step(phrase, run, options);
}

/** A step that may begin with "as things stand,". Its body gets the scope that this gives, and then its arguments. */
export const claimStep = <Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, scope: Claim['scope'], ...args: Args) => unknown,
  options?: Options,
): void => step(SCOPE + phrase, body, { ...UNLIMITED, ...options });

/** The same with a table. */
export const claimTable = <T>(
  phrase: string,
  read: (rows: string[][], scope: Claim['scope'], ...args: string[]) => T,
  body: (world: AclWorld, table: T, scope: Claim['scope'], ...args: string[]) => unknown,
): void =>
  tableStep(
    SCOPE + phrase,
    (rows, scope, ...args) => read(rows, scope as Claim['scope'], ...args),
    (world, table, scope, ...args) => body(world, table, scope as Claim['scope'], ...args),
    UNLIMITED,
  );

/** Makes the steps of a row of the table of actions. */
export function defineAction(row: ActionRow): void {
  const { creates, canWait, needsGitano, effect } = row;
  const [tries, does] = actionSteps(row);
  ACTIONS.set(row.phrase, row);

  async function run(
    world: AclWorld,
    scope: Claim['scope'],
    who: string,
    how: string,
    deed: Deed,
  ): Promise<void> {
    if (isAboutSets(who, deed, hasUserEveryone(world)))
      return prove(world, [statementOf(who, how, deed, scope)]);
    const expected =
      how === ATTEMPTS ? undefined : how === 'can' || how === DOES ? 'allowed' : 'refused';
    await expectOfOne(world, unquoted(who), deed, expected, scope, how === DOES && who === ADMIN);
    const decidedBy = expected && how !== DOES && world.examine().decidedBy;
    if (decidedBy) attachReasons(world, { decidedBy });
  }

  step(
    tries,
    (world, scope: Claim['scope'], who: string, how: string, ...words: string[]) =>
      run(world, scope, who, how, deedOf(row, words)),
    { creates, needsGitano, effect, ...(effect && UNLIMITED) },
  );
  step(
    does,
    (world, who: string, ...args: string[]) =>
      run(world, 'standing', who, DOES, deedOf(row, joinRefs(row, args))),
    { creates, canWait, needsGitano, effect },
  );
}

const [ATTEMPTS, DOES] = ['attempts to', 'does'];

/** `{reftype} {name}` is two of Cucumber's arguments, and one of an action's. */
const joinRefs = (row: ActionRow, args: string[]): string[] =>
  parametersOf(row).map(({ placeholder }) =>
    placeholder === '{reftype} {name}' ? args.splice(0, 2).join(' ') : (args.shift() as string),
  );

/**
 * Defines something that a person can try. `action('greet {repository}', ...)` gives "ann greets shop",
 * "ann can greet shop", "ann can't greet shop" and "ann attempts to greet shop", and a column for policy tables.
 */
export function action<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, who: string, ...args: Args) => Promise<Result>,
  declaration: Declaration = {},
): void {
  const inOrder = (args: Record<string, string>): unknown[] =>
    parametersOf({ phrase }).flatMap(({ key, placeholder, sort }) =>
      sort === 'ref' ? refWords(placeholder, args[key] as string).split(' ') : [args[key]],
    );
  defineAction({
    ...declaration,
    phrase,
    body: (world, { who }, args) => body(world, who, ...(inOrder(args) as Args)),
  });
}

/** The two steps of an action. The first takes sets. */
export const actionSteps = (row: ActionRow): [tries: string, does: string] => [
  `${SCOPE}{personSet} {tries} ${withSets(row)}`,
  `{person} ${thirdPerson(row.phrase)}`,
];

/** Throws BadSet or Broken. `how` is the step's `{tries}`. */
function statementOf(who: string, how: string, deed: Deed, scope?: Claim['scope']): Statement {
  if (how === ATTEMPTS || how === DOES)
    throw new Broken(
      'A set makes no one attempt for a later step to build on. Write "can" or "can\'t".',
    );
  return readStatement(who, how === 'can', deed, scope);
}

/** Throws if a step is a claim about sets that cannot be read. It needs no server. */
export function checkSets(text: string): void {
  const [, who = '', how = '', words = ''] =
    /^(?:[Aa]s things stand, )?(.+?) (can(?:'t| ?not)?|attempts to) (.+)$/.exec(text) ?? [];
  const deed = words && !text.endsWith(':') ? findAction(words) : undefined;
  // Whether `everyone` is a set depends on the scenario.
  if (deed && who !== 'everyone' && isAboutSets(who, deed) && isDefined(text))
    statementOf(who, how, deed);
}

export const phraseOf = (text: string): string | undefined =>
  [...DECLARATIONS.keys()].find((phrase) => fits(text, phrase));

/** What the step with this text declares. */
export const declarationOf = (text: string): Declaration =>
  DECLARATIONS.get(phraseOf(text) ?? '') ?? {};

export const isDefined = (text: string): boolean => phraseOf(text) !== undefined;

/** The action that some words such as `remove user bob` stand for. */
export function findAction(text: string): Deed | undefined {
  const verb = text.split(' ', 1)[0]?.toLowerCase() ?? '';
  const mended = text.replace(/(?<=^\S+ )(any \w+|branch|tag|ref) /i, (type) => type.toLowerCase());
  for (const row of ACTIONS.values()) {
    if (!`${row.phrase} `.toLowerCase().startsWith(`${verb} `)) continue;
    const phrase = withSets(row);
    const words = argumentsInAnyCase(text, phrase) ?? argumentsInAnyCase(mended, phrase);
    if (words) return deedOf(row, words);
  }
  return undefined;
}
