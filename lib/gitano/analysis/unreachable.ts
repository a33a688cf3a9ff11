import type { Program } from '../lace/link';
import { all, any } from './formula';
import { hazardsIn } from './hazards';
import { search } from './search';
import { NEVER, simplifier } from './simplify';
import { isAsked, siteLogic } from './site-logic';
import { allSituations } from './situation';

const BUDGET = 1000;

/** Gives a test of whether a rule is proved to decide no request, whatever a repository's rules are. */
export function unreachableIn(program: Program): (rule: { file: string; line: number }) => boolean {
  if (!hazardsIn(program).next().done) return () => false;
  const logic = siteLogic(program);
  const situations = allSituations().map((situation) => ({
    situation,
    simplify: simplifier(situation),
    asked: isAsked(logic, situation),
  }));
  return ({ file, line }) => {
    const decides = any(...logic.decides(file, line));
    return situations.every(({ situation, simplify, asked }) => {
      const goal = simplify(all(decides, asked));
      return goal === NEVER || search(goal, situation, BUDGET) === 'never';
    });
  };
}
