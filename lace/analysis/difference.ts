import type { Effect, Facts } from '..';
import { LaceError } from '../error';
import {
  compileSite,
  isRefKey,
  MAIN_RULES,
  REF_OPERATIONS,
  repositoryFacts,
  type Tree,
} from '../gitano';
import { expandedKeys } from '../match';
import { requestFor } from './example';
import { all, allows, any, atomOf, hazardsIn, mapAtoms, not, type Formula } from './formula';
import { search } from './search';
import { allSituations, Situation } from './situation';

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
        // A ref is asked about only after the push as a whole has been allowed.
        const goal = REF_OPERATIONS.includes(situation.facts.operation)
          ? all(differ, asBasicWrite(one, situation))
          : differ;
        const result = search(goal, situation, BUDGET, (model) => {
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

/** What a formula says of the basic write that comes before a request about a ref. */
function asBasicWrite(formula: Formula, { facts }: Situation): Formula {
  const write = new Situation({ ...facts, operation: 'write' });
  return mapAtoms(formula, (atom) => {
    const value = write.valueOf(atom);
    if (value !== undefined) return value ? all() : any();
    const { match } = atom;
    const differs = [match.key, ...expandedKeys(match)].some(
      (key) => key === 'operation' || isRefKey(key),
    );
    return differs ? atomOf({ ...match, key: `config/write/${atom.id}` }) : atom;
  });
}
