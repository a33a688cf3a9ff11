// A ruleset as logic, so that questions about every possible request can be answered.
import { isListKey } from '../vocabulary';
import type { Program } from '../lace/link';
import {
  walk,
  type Condition,
  type Include,
  type Match,
  type Statement,
  type Test,
  type RuleStatement,
} from '../lace/syntax';

/** One match. The same match in two places has the same `id`. */
export interface Atom {
  kind: 'atom';
  id: string;
  match: Match;
}

export type Formula =
  | Atom
  | { kind: 'not'; of: Formula }
  | { kind: 'all' | 'any'; parts: Formula[] }
  /** The value of the first case that holds. */
  | { kind: 'first'; cases: { when: Formula; value: boolean }[]; otherwise: boolean };

export interface FlatRule {
  rule: RuleStatement;
  /** The rule's conditions together with those of the includes that lead to it. */
  when: Formula;
  /** The include that leads to it. */
  scope?: Include;
}

export const all = (...parts: Formula[]): Formula => ({ kind: 'all', parts });
export const any = (...parts: Formula[]): Formula => ({ kind: 'any', parts });
export const not = (of: Formula): Formula => ({ kind: 'not', of });
export const differ = (one: Formula, other: Formula): Formula =>
  any(all(one, not(other)), all(not(one), other));

/** Settings can be lists too. */
export const mayBeList = (key: string): boolean => isListKey(key) || key.startsWith('config/');

export function atomOf(match: Match): Atom {
  return {
    kind: 'atom',
    id: JSON.stringify([match.key, match.comparison, match.inverted, match.value]),
    match,
  };
}

/** An atom about which nothing is known, except that it is the same wherever it has this name. */
export function unknown(name: string): Atom {
  const word = { file: '', line: 0, column: 0, text: name, raw: name };
  return atomOf({
    kind: 'match',
    key: `?${name}`,
    comparison: 'exact',
    inverted: false,
    value: '?',
    words: { key: word, value: word },
  });
}

export const isUnknown = ({ key }: Match): boolean => key.startsWith('?');

/** Every statement in reading order. `defined` holds the definitions so far, and goes on growing. */
export function* formulasOf({ statements }: Program): Generator<{
  statement: Statement;
  /** Its conditions together with those of the includes that lead to it. */
  when: Formula;
  scope?: Include;
  defined: ReadonlyMap<string, Formula>;
}> {
  const defined = new Map<string, Formula>();
  const ofTest = (test: Test): Formula =>
    test.kind === 'match'
      ? ofMatch(test)
      : (test.kind === 'anyof' ? any : all)(...test.conditions.map(ofCondition));
  const ofCondition = ({ subject, negated }: Condition): Formula => {
    const formula =
      typeof subject === 'string' ? (defined.get(subject) ?? unknown(subject)) : ofTest(subject);
    return negated ? not(formula) : formula;
  };
  const guards = new Map<Statement | undefined, Formula[]>();
  for (const { statement, within } of walk(statements)) {
    const scope = within.at(-1);
    const own = statement.kind === 'define' ? [] : statement.conditions.map(ofCondition);
    const parts = [...(guards.get(scope) ?? []), ...own];
    if (statement.kind === 'include') guards.set(statement, parts);
    if (statement.kind === 'define') defined.set(statement.name, ofTest(statement.test));
    yield { statement, when: { kind: 'all', parts }, scope, defined };
  }
}

function ofMatch(match: Match): Formula {
  // On a list, "some element is not x" is not the opposite of "some element is x".
  if (match.inverted && !mayBeList(match.key)) return not(ofMatch({ ...match, inverted: false }));
  const saysIsSet = match.comparison === 'pattern' && /^(\^?\.|\.\$)$/.test(match.value);
  return saysIsSet
    ? ofMatch({ ...match, comparison: 'exact', inverted: !match.inverted, value: '' })
    : atomOf(match);
}

export function flatten(program: Program): FlatRule[] {
  return [...formulasOf(program)].flatMap(({ statement, when, scope }) =>
    statement.kind === 'verdict' ? [{ rule: statement, when, scope }] : [],
  );
}

/** A copy with each atom replaced. Parts that were shared stay shared. */
export function mapAtoms(formula: Formula, replace: (atom: Atom) => Formula): Formula {
  const done = new Map<Formula, Formula>();
  const copy = (part: Formula): Formula => {
    if (part.kind === 'atom') return replace(part);
    if (part.kind === 'not') return not(visit(part.of));
    if (part.kind !== 'first') return { ...part, parts: part.parts.map(visit) };
    return { ...part, cases: part.cases.map(({ when, value }) => ({ when: visit(when), value })) };
  };
  const visit = (part: Formula): Formula => {
    const copied = done.get(part) ?? copy(part);
    done.set(part, copied);
    return copied;
  };
  return visit(formula);
}

/** The atoms of a formula, and whether each counts for it or against it. */
export function literalsOf(formula: Formula): { match: Match; positive: boolean }[] {
  const seen = [new Set<Formula>(), new Set<Formula>()] as const;
  const visit = (part: Formula, positive: boolean): { match: Match; positive: boolean }[] => {
    const visited = seen[positive ? 1 : 0];
    if (visited.has(part) || part.kind === 'first') return [];
    visited.add(part);
    if (part.kind === 'atom') return [{ match: part.match, positive }];
    return part.kind === 'not'
      ? visit(part.of, !positive)
      : part.parts.flatMap((inner) => visit(inner, positive));
  };
  return visit(formula, true);
}

/** A test of whether a formula has a certain kind of literal. It looks at a shared part only once. */
export function hasLiteral(
  wanted: (match: Match, positive: boolean) => boolean,
): (formula: Formula) => boolean {
  const known = [new Map<Formula, boolean>(), new Map<Formula, boolean>()] as const;
  const visit = (part: Formula, positive: boolean): boolean => {
    if (part.kind === 'atom') return wanted(part.match, positive);
    if (part.kind === 'not') return visit(part.of, !positive);
    const done = known[positive ? 1 : 0];
    if (!done.has(part))
      done.set(part, part.kind !== 'first' && part.parts.some((one) => visit(one, positive)));
    return done.get(part) === true;
  };
  return (formula) => visit(formula, true);
}
