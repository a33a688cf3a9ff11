// Runs a Lace program on facts that may be open. lace/decide.ts does the same on known facts, and
// stops at one verdict. This gives every rule that may decide, with the condition under which it would.

import { cached } from '../../model/lists';
import { all, any, FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import type { Verdict } from '../../model/question';
import type { Line } from '../../model/site';
import { LaceError, type Position } from '../lace/error';
import type { Program } from '../lace/link';
import type { Condition, Define, RuleStatement, Statement, Test } from '../lace/syntax';
import { anyFault, faulty, outcomeOf, type Outcome } from './match';
import type { OpenFact, OpenFacts } from './open-fact';

export interface LaceLine extends Line {
  verdict: Verdict;
  /** The site's rule, unless this is a run-time error or a repository's supposed rule. */
  rule?: RuleStatement;
}

export const errorVerdict = ({ file, line, problem }: LaceError): Verdict => ({
  allowed: false,
  decidedBy: `${file}:${line}`,
  reason: problem,
});

export const verdictOf = (
  { effect, reason }: Pick<RuleStatement, 'effect' | 'reason'>,
  { file, line }: Pick<Position, 'file' | 'line'>,
): Verdict => ({ allowed: effect === 'allow', decidedBy: `${file}:${line}`, reason });

export interface Run {
  /** Lines that stand for a repository's own rules, and for the default that those may set. */
  own?: { rules: LaceLine[]; defaults: LaceLine[] };
  /** Whether some definition may be missing, or made twice. It is quicker to know that none is. */
  mayLackNames?: boolean;
}

/** In reading order, and with the default last. Those that cannot hold are left out. */
export function* linesOf(
  { statements, fallback }: Program,
  factOf: OpenFacts,
  { own, mayLackNames }: Run = {},
): Generator<LaceLine> {
  const known = new Map<string, OpenFact>();
  const facts: OpenFacts = (key) => cached(known, key, () => factOf(key));
  /** For each name, its definitions so far, with when the run passes each. */
  const defined = new Map<string, { when: Formula; statement: Define }[]>();
  const outcomes = new Map<string, Outcome>();

  function* run(body: Statement[], reached: Formula): Generator<LaceLine> {
    for (const statement of body) {
      if (statement.kind === 'default') continue;
      const { holds, fault } =
        statement.kind === 'define' ? define(statement, reached) : allOf(statement.conditions);
      if (fault) yield { when: all(reached, fault.when), verdict: errorVerdict(fault.error) };
      const when = all(reached, holds);
      if (when === FALSE || statement.kind === 'define') continue;
      if (statement.kind !== 'include')
        yield { when, verdict: verdictOf(statement, statement), rule: statement };
      else if (own && isOwnInclude(statement))
        yield* own.rules.map((line) => ({ ...line, when: all(when, line.when) }));
      else yield* run(statement.body, when);
    }
  }

  function define(statement: Define, when: Formula): Outcome {
    const { name } = statement;
    const earlier = defined.get(name) ?? [];
    defined.set(name, [...earlier, { when: mayLackNames ? when : TRUE, statement }]);
    if (!mayLackNames) return { holds: FALSE };
    outcomes.clear();
    const twice = any(...earlier.map((one) => one.when));
    return {
      holds: FALSE,
      fault: faulty(twice, () => new LaceError(statement, `${name} is already defined`)),
    };
  }

  /** Lace stops at the first condition that fails, so an error in a later one is not met. */
  function allOf(conditions: Condition[]): Outcome {
    const parts: Formula[] = [];
    const faults: Outcome['fault'][] = [];
    for (const condition of conditions) {
      const { holds, fault } = check(condition);
      if (fault) faults.push({ ...fault, when: all(...parts, fault.when) });
      parts.push(holds);
      if (holds === FALSE) break;
    }
    return { holds: all(...parts), fault: anyFault(faults) };
  }

  function check({ subject, negated, word }: Condition): Outcome {
    const outcome =
      typeof subject === 'string'
        ? cached(outcomes, subject, () => lookUp(subject, word))
        : test(subject);
    return negated ? { ...outcome, holds: not(outcome.holds) } : outcome;
  }

  function lookUp(name: string, word: Position): Outcome {
    const definitions = defined.get(name) ?? [];
    // Out of sight while it is worked out, so that it cannot depend on itself.
    defined.delete(name);
    const each = definitions.map(({ when, statement }) => ({ when, ...test(statement.test) }));
    defined.set(name, definitions);
    const isMissing = not(any(...each.map(({ when }) => when)));
    return {
      holds: any(...each.map(({ when, holds }) => all(when, holds))),
      fault: anyFault([
        ...each.map(({ when, fault }) => fault && { ...fault, when: all(when, fault.when) }),
        faulty(
          isMissing,
          () => new LaceError(word, `${name} is defined only in an include that did not run`),
        ),
      ]),
    };
  }

  function test(subject: Test): Outcome {
    if (subject.kind === 'match') return outcomeOf(subject, facts);
    if (subject.kind === 'allof') return allOf(subject.conditions);
    const parts = subject.conditions.map(check);
    return {
      holds: any(...parts.map(({ holds }) => holds)),
      fault: anyFault(parts.map(({ fault }) => fault)),
    };
  }

  yield* run(statements, TRUE);
  yield* own?.defaults ?? [];
  yield { when: TRUE, verdict: verdictOf(fallback, fallback), rule: fallback };
}

export const isOwnInclude = (statement: Statement): boolean =>
  statement.kind === 'include' && !statement.name.startsWith('global:');
