// Puts claims and scenarios in the order in which they are likely to notice a mutant.

import { decisionOf } from '../../model/checks';
import type { Claim } from '../../model/claim';
import type { Witness } from '../../model/differences';
import { cached } from '../../model/lists';
import { TRUE } from '../../model/logic/formula';
import { orNone } from '../../model/logic/language';
import { inNames, inPeople, inRepositories } from '../../model/members';
import type { Step, Verdict } from '../../model/question';
import type { Site } from '../../model/site';
import type { ScenarioRun } from '../scenario-pool/scenario-run';

/** A claim about the site as it is written, with the run that made it. */
export interface Claimed {
  claim: Claim;
  run: ScenarioRun;
}

/** First come those that are about the request on which the mutant differs. */
export function likeliestClaims(site: Site, claims: Claimed[], witness?: Witness): Claimed[] {
  if (!witness) return claims;
  const { question, verdict } = witness.before;
  function misses({ claim }: Claimed): number {
    const inArguments = Object.entries(claim.arguments).map(([key, { sort, set }]) => {
      const name = Reflect.get(question.action, key) as string | undefined;
      return name === undefined || inNames(site, set, name, sort, question.person) === TRUE;
    });
    return [
      claim.can === verdict.allowed,
      claim.action === question.action.name,
      (inPeople(site, claim.people, question) === TRUE) !== (claim.isAboutOthers ?? false),
      inRepositories(site, claim.repositories, question) === TRUE,
      ...inArguments,
    ].filter((fits) => !fits).length;
  }
  const scores = new Map(claims.map((one) => [one, orNone(() => misses(one)) ?? 0]));
  return claims.toSorted((a, b) => (scores.get(a) ?? 0) - (scores.get(b) ?? 0));
}

const keys = new WeakMap<Step, string>();
const verdicts = new WeakMap<Site, Map<string, Verdict | undefined>>();

/** Many scenarios send the same request. Undefined where it cannot be worked out. */
function verdictOn(site: Site, step: Step): Verdict | undefined {
  const key = cached(keys, step, () => JSON.stringify([step, [...(step.repository.rules ?? [])]]));
  const known = cached(verdicts, site, () => new Map<string, Verdict | undefined>());
  return cached(known, key, () => orNone(() => decisionOf(site.checks(step)).verdict));
}

/** The runs in which a request gets another verdict, the soonest first, and then those that could see other words. */
export function likeliestRuns(original: Site, mutant: Site, runs: ScenarioRun[]): ScenarioRun[] {
  function changing(some: ScenarioRun[], part: keyof Verdict): ScenarioRun[] {
    const differs = (step: Step): boolean =>
      verdictOn(original, step)?.[part] !== verdictOn(mutant, step)?.[part];
    return some
      .map((run) => ({ run, at: run.requests.findIndex(differs) }))
      .filter(({ at }) => at >= 0)
      .sort((a, b) => a.at - b.at)
      .map(({ run }) => run);
  }
  return [
    ...changing(runs, 'allowed'),
    ...changing(
      runs.filter(({ readsWords }) => readsWords),
      'reason',
    ),
  ];
}
