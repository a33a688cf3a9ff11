// Which requests can get to a rule, one kind of query at a time. Lint asks this of every rule.

import { cached } from '../../model/lists';
import { all, FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import type { Program } from '../lace/link';
import {
  walk,
  type Condition,
  type Include,
  type Match,
  type RuleStatement,
  type Test,
} from '../lace/syntax';
import { tryToHold } from '../site/any-query';
import { linesOf } from '../site/lines';
import type { OpenFacts } from '../site/open-fact';

/** A rule is held against this many of the first rules, and of the latest, so that time stays linear. */
const WINDOW = 24;

/** The rules of a program, as they bear on one kind of query. */
export class Path {
  private readonly whens = new Map<RuleStatement, Formula>();
  private readonly first: Formula[] = [];
  private readonly latest: Formula[] = [];
  private isClosed = false;

  /** `given` holds for the queries that count. */
  constructor(
    program: Program,
    facts: OpenFacts,
    private readonly given = TRUE,
  ) {
    for (const { rule, when } of linesOf(program, facts)) if (rule) this.whens.set(rule, when);
  }

  /** When the rule's conditions hold, with those of the includes that lead to it. */
  when(rule: RuleStatement): Formula {
    return this.whens.get(rule) ?? FALSE;
  }

  /** Whether it can hold where none of the rules passed so far does. Undefined if that cannot be worked out. */
  reaches(rule: RuleStatement): boolean | undefined {
    if (this.isClosed || !this.whens.has(rule)) return false;
    return tryToHold(all(this.when(rule), this.given, ...this.first, ...this.latest));
  }

  pass(rule: RuleStatement): void {
    const when = this.when(rule);
    this.isClosed ||= when === TRUE;
    if (when === FALSE) return;
    (this.first.length < WINDOW ? this.first : this.latest).push(not(when));
    if (this.latest.length > WINDOW) this.latest.shift();
  }
}

/** A match, and whether it counts for a rule or against it. */
export interface Literal {
  match: Match;
  isPositive: boolean;
}

export interface WrittenRule {
  rule: RuleStatement;
  /** The include that leads to it. */
  scope?: Include;
  /** Whether it has a match of some kind, in its own conditions or those of its includes. */
  says: (wanted: (literal: Literal) => boolean) => boolean;
}

/** Each allow and deny, in reading order. */
export function writtenRules({ statements }: Program): WrittenRule[] {
  const definitions = new Map<string, Test>();
  const answers = new Map<unknown, Map<Test, boolean>[]>();
  function says(
    conditions: Condition[],
    wanted: (literal: Literal) => boolean,
    isFor = true,
  ): boolean {
    return conditions.some(({ subject, negated }) => {
      const test = typeof subject === 'string' ? definitions.get(subject) : subject;
      const isPositive = isFor !== negated;
      if (test?.kind === 'match')
        return wanted({ match: test, isPositive: isPositive !== test.inverted });
      const known = cached(answers, wanted, () => [new Map(), new Map()])[
        Number(isPositive)
      ] as Map<Test, boolean>;
      if (!test || known.has(test)) return test !== undefined && known.get(test) === true;
      // A name that is defined twice may build on itself.
      known.set(test, false);
      return known.set(test, says(test.conditions, wanted, isPositive)).get(test) === true;
    });
  }
  return [...walk(statements)].flatMap(({ statement, within }): WrittenRule[] => {
    if (statement.kind === 'define') definitions.set(statement.name, statement.test);
    if (statement.kind !== 'verdict') return [];
    const conditions = [...within, statement].flatMap((one) => one.conditions);
    return [{ rule: statement, scope: within.at(-1), says: (wanted) => says(conditions, wanted) }];
  });
}
