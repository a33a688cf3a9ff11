import type { Effect, Facts } from '..';
import { LaceError } from '../error';
import { compileSite, MAIN_RULES, repositoryFacts, type Tree } from '../gitano';
import { requestFor } from './example';
import { all, allows, any, hazardsIn, not } from './formula';
import { search } from './search';
import { allSituations } from './situation';

export interface Example {
  request: Facts;
  /** The repository's own rules, where the difference needs some. */
  repositoryRules?: string;
  before: Effect;
  after: Effect;
}

const BUDGET = 5000;

/**
 * Compares two versions of a site's rules over every possible request. `equivalent` is a proof.
 * `changedName` is a definition that differs, and which a repository's own rules might use.
 */
export function compareRules(
  original: Tree,
  changed: Tree,
  changedName?: string,
): { equivalent: boolean; example?: Example } {
  // Between them, these stand for whatever a repository's rules might decide.
  const ownRules = ['', 'allow "by the repository"', 'deny "by the repository"'];
  if (changedName)
    ownRules.push(`allow "by the repository" ${changedName}\ndeny "by the repository"`);
  let equivalent = true;
  for (const repositoryRules of ownRules) {
    const own = new Map([[MAIN_RULES, repositoryRules]]);
    try {
      const [first, second] = [compileSite(original, own), compileSite(changed, own)];
      if ([first, second].some(({ program }) => !hazardsIn(program).next().done))
        equivalent = false;
      const [one, other] = [allows(first.program), allows(second.program)];
      const differ = any(all(one, not(other)), all(not(one), other));
      for (const situation of allSituations()) {
        let example: Example | undefined;
        const result = search(differ, situation, BUDGET, (model) => {
          const request = requestFor(model, situation);
          const facts = { ...request, ...repositoryFacts(String(request.repository)) };
          const [before, after] = [first.decide(facts).effect, second.decide(facts).effect];
          if (before !== after)
            example = { request, before, after, ...(repositoryRules && { repositoryRules }) };
          return example !== undefined;
        });
        if (example) return { equivalent: false, example };
        equivalent &&= result === 'never';
      }
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      // Only a definition that repositories cannot see may fail to compile there.
      if (!changedName || !error.problem.startsWith(`${changedName} is not defined`))
        equivalent = false;
    }
  }
  return { equivalent };
}
