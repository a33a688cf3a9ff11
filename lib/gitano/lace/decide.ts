import { LaceError } from './error';
import type { Program } from './link';
import { factOf, matches, type Facts } from './match';
import type { Condition, Define, Effect, Include, Statement, Test, RuleStatement } from './syntax';

/** A rule or an include that a request reached. */
export interface Step {
  file: string;
  line: number;
  text: string;
  /** The first condition that did not hold, as written. Absent when all held. */
  failed?: string;
  /** The facts that the failed condition looked at. */
  facts?: Facts;
}

export interface Decision {
  effect: Effect;
  reason: string;
  /** The rule that decided, which is also the last step of the trace. */
  rule: Step;
  trace: Step[];
}

/** Runs the rules from the top. The first allow or deny whose conditions all hold decides. */
export function decide(program: Program, facts: Facts): Decision {
  // A definition exists only once the run has passed it.
  const defined = new Map<string, Define>();
  const results = new Map<string, Result>();
  const trace: Step[] = [];

  function run(statements: Statement[]): RuleStatement | undefined {
    for (const statement of statements) {
      if (statement.kind === 'define') {
        define(statement);
      } else if (statement.kind !== 'default' && applies(statement)) {
        const verdict = statement.kind === 'include' ? run(statement.body) : statement;
        if (verdict) return verdict;
      }
    }
    return undefined;
  }

  function define(statement: Define): void {
    const first = defined.get(statement.name);
    if (first) {
      const problem = `${first.name} is already defined, at ${first.file}:${first.line}`;
      throw new LaceError(statement, problem);
    }
    defined.set(statement.name, statement);
  }

  function applies(rule: RuleStatement | Include): boolean {
    const step = stepOf(rule);
    trace.push(step);
    for (const condition of rule.conditions) {
      const { holds, keys } = check(condition);
      if (holds) continue;
      step.failed = condition.word.raw;
      step.facts = Object.fromEntries(keys.map((key) => [key, factOf(facts, key)]));
      return false;
    }
    return true;
  }

  function check({ subject, negated, word }: Condition): Result {
    let result = typeof subject === 'string' ? results.get(subject) : test(subject);
    if (!result) {
      const name = subject as string;
      const definition = defined.get(name);
      if (!definition) {
        throw new LaceError(word, `${name} is defined only in an include that did not run`);
      }
      // Out of sight while it is worked out, so that it cannot depend on itself.
      defined.delete(name);
      result = test(definition.test);
      defined.set(name, definition);
      results.set(name, result);
    }
    return negated ? { ...result, holds: !result.holds } : result;
  }

  function test(subject: Test): Result {
    if (subject.kind === 'match') return { holds: matches(subject, facts), keys: [subject.key] };
    const parts: Result[] = [];
    // Lace stops an allof at its first miss, but runs all of an anyof, errors included.
    for (const condition of subject.conditions) {
      const part = check(condition);
      if (subject.kind === 'allof' && !part.holds) return part;
      parts.push(part);
    }
    const keys = [...new Set(parts.flatMap((part) => part.keys))];
    return { holds: parts.some((part) => part.holds), keys };
  }

  const verdict = run(program.statements) ?? program.fallback;
  const rule = stepOf(verdict);
  if (verdict === program.fallback) trace.push(rule);
  return { effect: verdict.effect, reason: verdict.reason, rule, trace };
}

interface Result {
  holds: boolean;
  keys: string[];
}

function stepOf({ file, line, text }: Statement): Step {
  return { file, line, text };
}
