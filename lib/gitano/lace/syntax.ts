import type { Position } from './error';
import type { Comparison } from './operators';
import type { Word } from './words';

export type Effect = 'allow' | 'deny';

/** `KEY OPERATOR VALUE`, or the old dialect's `KEY VALUE` and `KEY ~PATTERN`. */
export interface Match {
  kind: 'match';
  key: string;
  comparison: Comparison;
  /** The operator had a `!`, which applies to each element of a list. */
  inverted: boolean;
  value: string;
  words: { key: Word; operator?: Word; value: Word };
}

export interface Combination {
  kind: 'anyof' | 'allof';
  conditions: Condition[];
}

export type Test = Match | Combination;

export interface Condition {
  word: Word;
  negated: boolean;
  /** The name of a definition, or an unnamed one in brackets. */
  subject: string | Test;
}

interface Line extends Position {
  text: string;
  words: Word[];
}

export interface Define extends Line {
  kind: 'define';
  name: string;
  test: Test;
}

export interface RuleStatement extends Line {
  kind: 'verdict' | 'default';
  effect: Effect;
  reason: string;
  conditions: Condition[];
}

export interface Include extends Line {
  kind: 'include';
  name: string;
  conditions: Condition[];
  /** Filled in when the ruleset is linked. */
  body: Statement[];
}

export type Statement = Define | RuleStatement | Include;

/** The conditions that a statement lists directly. */
export function conditionsOf(statement: Statement): Condition[] {
  if (statement.kind !== 'define') return statement.conditions;
  return statement.test.kind === 'match' ? [] : statement.test.conditions;
}

/** The conditions given, and all those nested in their brackets. */
export function withNested(conditions: Condition[]): Condition[] {
  return conditions.flatMap((condition) => {
    const { subject } = condition;
    const isList = typeof subject !== 'string' && subject.kind !== 'match';
    return isList ? [condition, ...withNested(subject.conditions)] : [condition];
  });
}

/** The matches written on a statement's own line. */
export function matchesOf(statement: Statement): Match[] {
  if (statement.kind === 'define' && statement.test.kind === 'match') return [statement.test];
  return withNested(conditionsOf(statement)).flatMap(({ subject }) =>
    typeof subject !== 'string' && subject.kind === 'match' ? [subject] : [],
  );
}

/** The definitions that a statement's own line refers to. */
export function namesIn(statement: Statement): { name: string; word: Word }[] {
  return withNested(conditionsOf(statement)).flatMap(({ subject, word }) =>
    typeof subject === 'string' ? [{ name: subject, word }] : [],
  );
}

/** Every statement in reading order, each with the includes that lead to it. */
export function* walk(
  statements: Statement[],
  within: Include[] = [],
): Generator<{ statement: Statement; within: Include[] }> {
  for (const statement of statements) {
    yield { statement, within };
    if (statement.kind === 'include') yield* walk(statement.body, [...within, statement]);
  }
}
