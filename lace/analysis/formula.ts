// A ruleset as logic, so that questions about every possible request can be answered.
import { isListKey } from '../gitano';
import type { Program } from '../link';
import {
  namesIn,
  walk,
  type Condition,
  type Define,
  type Include,
  type Match,
  type Test,
  type Verdict,
} from '../syntax';
import type { Word } from '../words';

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
  rule: Verdict;
  /** The rule's conditions together with those of the includes that lead to it. */
  when: Formula;
  /** The include that leads to it. */
  scope?: Include;
}

export const all = (...parts: Formula[]): Formula => ({ kind: 'all', parts });
export const any = (...parts: Formula[]): Formula => ({ kind: 'any', parts });
export const not = (of: Formula): Formula => ({ kind: 'not', of });

/** Settings can be lists too. */
export const mayBeList = (key: string): boolean => isListKey(key) || key.startsWith('config/');

export function atomOf(match: Match): Atom {
  return {
    kind: 'atom',
    id: JSON.stringify([match.key, match.comparison, match.inverted, match.value]),
    match,
  };
}

export function flatten({ statements }: Program): FlatRule[] {
  const defined = new Map<string, Formula>();
  const ofTest = (test: Test): Formula => {
    if (test.kind !== 'match')
      return {
        kind: test.kind === 'anyof' ? 'any' : 'all',
        parts: test.conditions.map(ofCondition),
      };
    // On a list, "some element is not x" is not the opposite of "some element is x".
    return test.inverted && !mayBeList(test.key)
      ? not(atomOf({ ...test, inverted: false }))
      : atomOf(test);
  };
  const ofCondition = ({ subject, negated, word }: Condition): Formula => {
    const unknown = (name: string): Formula =>
      atomOf({
        kind: 'match',
        key: `config/${name}`,
        comparison: 'exact',
        inverted: false,
        value: '?',
        words: { key: word, value: word },
      });
    const formula =
      typeof subject === 'string' ? (defined.get(subject) ?? unknown(subject)) : ofTest(subject);
    return negated ? not(formula) : formula;
  };
  const rules: FlatRule[] = [];
  for (const { statement, within } of walk(statements)) {
    if (statement.kind === 'define') defined.set(statement.name, ofTest(statement.test));
    if (statement.kind !== 'verdict') continue;
    const parts = [...within, statement].flatMap(({ conditions }) => conditions.map(ofCondition));
    rules.push({ rule: statement, when: { kind: 'all', parts }, scope: within.at(-1) });
  }
  return rules;
}

/** Holds for the requests that the program allows. */
export function allows(program: Program): Formula {
  const cases = flatten(program).map(({ rule, when }) => ({
    when,
    value: rule.effect === 'allow',
  }));
  return { kind: 'first', cases, otherwise: program.fallback.effect === 'allow' };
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

/** Names that are errors for some requests only, which a formula does not model. */
export function* hazardsIn({ statements }: Program): Generator<{ word: Word; problem: string }> {
  const definitions = new Map<string, { statement: Define; guards: Include[] }>();
  for (const { statement, within } of walk(statements)) {
    for (const { name, word } of namesIn(statement)) {
      const guard = definitions.get(name)?.guards.find((include) => !within.includes(include));
      if (guard)
        yield {
          word,
          problem: `${name} exists only when the include at ${guard.file}:${guard.line} runs, and is an error otherwise; define it earlier`,
        };
    }
    if (statement.kind !== 'define') continue;
    const first = definitions.get(statement.name)?.statement;
    const word = statement.words[1] as Word;
    if (first)
      yield {
        word,
        problem: `${first.name} is also defined at ${first.file}:${first.line}, and a request that passes both is an error; rename one`,
      };
    definitions.set(statement.name, {
      statement,
      guards: within.filter(({ conditions }) => conditions.length > 0),
    });
  }
}
