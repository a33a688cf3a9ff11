// When one match of Lace's holds, and when it is an error.

import { cached } from '../../model/lists';
import { all, any, FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import { outside } from '../../model/logic/language';
import type { Text } from '../../model/logic/variable';
import { Memo } from '../../model/memo';
import { LaceError } from '../lace/error';
import { expandedKeys, EXPANSION, keysOf, matches } from '../lace/match';
import type { Match } from '../lace/syntax';
import { accepted, type Accepted } from './comparison';
import type { Alternative, OpenFacts } from './open-fact';

export interface Outcome {
  holds: Formula;
  /** When working it out is a run-time error, with the first error that it could be. */
  fault?: { when: Formula; error: LaceError };
}

const [HOLDS, FAILS]: [Outcome, Outcome] = [{ holds: TRUE }, { holds: FALSE }];

export const faulty = (when: Formula, error: () => LaceError): Outcome['fault'] =>
  when === FALSE ? undefined : { when, error: error() };

/** The faults of several outcomes as one. */
export function anyFault(faults: Outcome['fault'][]): Outcome['fault'] {
  const real = faults.filter((fault) => fault !== undefined);
  return real[0] && { when: any(...real.map(({ when }) => when)), error: real[0].error };
}

export function outcomeOf(match: Match, facts: OpenFacts): Outcome {
  const keys = keysOf(match);
  if (keys.every((key) => facts(key).known !== undefined)) {
    try {
      return matches(match, Object.fromEntries(keys.map((key) => [key, facts(key).known])))
        ? HOLDS
        : FAILS;
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      return { holds: FALSE, fault: { when: TRUE, error } };
    }
  }
  const errorOf = (problem: string) => (): LaceError => new LaceError(match.words.value, problem);
  const list = expandedKeys(match).find((key) => !facts(key).alternatives);
  if (list !== undefined)
    return { holds: FALSE, fault: faulty(TRUE, errorOf(`\${${list}} is a list`)) };

  const { has, alternatives } = facts(match.key);
  const outcomes = fillings(match, facts).map(([when, { values, fault }]): Outcome => {
    // On a list, `!` applies to each item.
    const inverse = (): Formula => (alternatives ? not(has(values)) : has(outside(values)));
    return {
      holds: all(when, match.inverted ? inverse() : has(values)),
      fault:
        fault && faulty(all(when, has(fault.values)), errorOf(`bad pattern: ${fault.problem}`)),
    };
  });
  return {
    holds: any(...outcomes.map(({ holds }) => holds)),
    fault: anyFault(outcomes.map(({ fault }) => fault)),
  };
}

const filledBefore = new Memo();
const constants = new WeakMap<Match, [Formula, Accepted][]>();

/** What the match accepts, for each way in which its `${key}`s can be filled. */
function fillings(match: Match, facts: OpenFacts): [Formula, Accepted][] {
  const { comparison, value } = match;
  if (keysOf(match).length === 1)
    return cached(constants, match, () => [[TRUE, accepted(comparison, [value])]]);
  let filled: [Formula, Text[]][] = [[TRUE, []]];
  for (const [at, piece] of value.split(EXPANSION).entries()) {
    const texts: Alternative[] = at % 2 ? (facts(piece).alternatives?.() ?? []) : [[TRUE, piece]];
    filled = filled.flatMap(([when, pieces]) =>
      texts.map(([also, text]): [Formula, Text[]] => [all(when, also), [...pieces, text]]),
    );
  }
  return filled.map(([when, pieces]) => [
    when,
    filledBefore.of([comparison, ...pieces], () => accepted(comparison, pieces)),
  ]);
}
