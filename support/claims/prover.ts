// The one prover. It has cases chosen for a claim, tries them, and holds the server to the rules.

import { ruleWords } from '../../lib/model/action-words';
import type { Case, Judgement } from '../../lib/model/claim';
import { coveredPeople } from '../../lib/model/covered-people';
import { count, uniqueBy } from '../../lib/model/lists';
import type { Status } from '../../lib/system/status';
import { Broken, ReadOnly, Unchecked } from '../errors';
import { expectOutcome, type Attempt } from '../scenario/attempt';
import { checkAgreement, formOf } from './agreement';
import { deedWords, howWords } from './case-words';
import { choose, type Choice } from './choice';
import type { Inquiry } from './inquiry';
import { checkReachable, isOfServersRef, isTriable } from './triable';
import { tryCase, withoutSteps, type Trial } from './trial';
import { checkNoneUntried } from './untried-names';

/** What is known of one claim once it has been judged and tried. */
export interface Finding {
  inquiry: Inquiry;
  covered: Pick<Judgement, 'people' | 'repositories' | 'coversNewRepositories'>;
  trials: Trial[];
  /** For a step that names single things: which of them was the everyday way, if it came to that. */
  everyday?: Trial;
  /** The trials that go against the claim. */
  faults: Trial[];
  /** All the cases that do, tried or not. */
  against: Case[];
  /** The cases that were left untried, as this run had tried their form already. */
  earlier: Case[];
  /** It covers a live server's users and repositories, which a report names only for a fault. */
  isPrivate?: boolean;
  /** What it left out. */
  notes?: string[];
}

/** Gives a case's trial without trying it, if its answer is known already. */
export type Shortcut = (one: Case) => Trial | undefined | Promise<Trial | undefined>;

/** Each takes a sandbox some tens of milliseconds. With a shortcut, most cases are not tried. */
const MOST_TRIALS = 5000;

/** An untrue claim is no error here. Throws Broken if there is no verdict, or the server and its rules disagree. */
export async function examine(
  inquiry: Inquiry,
  status: Status = () => undefined,
  shortcut?: Shortcut,
): Promise<Finding> {
  const { world, claim, single } = inquiry;
  const choice = await choose(inquiry);
  const { cases, isServersWord, judgement, everyday, failure } = choice;
  if (isServersWord && !single && !shortcut && cases.length > MOST_TRIALS)
    throw new Broken(
      `The rules cannot answer for this claim, so each of its ${count(cases.length, 'case')} would have to be tried. The most is ${count(MOST_TRIALS, 'case')}. Name fewer people, repositories or refs.`,
    );
  const covered = judgement ?? coveredBy(cases);
  const finding: Finding = { inquiry, covered, trials: [], faults: [], against: [], earlier: [] };
  let unchecked: Unchecked | undefined;

  for (const [done, one] of cases.entries()) {
    // What is so already shows a fault best.
    if (one.restsOnOpen && finding.faults.length > 0) break;
    status(`Tried ${done} of ${cases.length} cases`);
    const trial = await trialOf(inquiry, choice, one, shortcut);
    if (trial === 'tried earlier') finding.earlier.push(one);
    if (trial instanceof Unchecked) unchecked ??= trial;
    if (typeof trial === 'string' || trial instanceof Unchecked) continue;

    finding.trials.push(trial);
    if (one === everyday) {
      finding.everyday = trial;
      if (settles(inquiry, trial)) return finding;
      if (failure) throw failure;
    }
    if (one !== everyday || one.steps.length > 0) {
      checkHasVerdict(inquiry, trial);
      if (!isServersWord && !trial.isUntried) checkAgreement(inquiry, trial);
    }
    const isFault = trial.isAllowed !== claim.can;
    if (isFault) finding.faults.push(trial);
    // Once the everyday way has been refused, the step's other cases are other ways to its effect.
    if (finding.everyday ? trial.isAllowed : isFault && (single || !isServersWord)) break;
  }

  if (finding.faults.length === 0) {
    if (unchecked) throw unchecked;
    if (claim.can) checkNoneUntried(inquiry, finding.trials);
  }
  world.examined.push({
    claim,
    cases: judgement ? [...judgement.against, ...judgement.bearingOut] : cases,
  });
  const against = judgement?.against ?? finding.faults.map((trial) => trial.case);
  return { ...finding, against };
}

/** Unchecked is given and not thrown where a later case may yet go against the claim. */
async function trialOf(
  inquiry: Inquiry,
  { isServersWord, everyday }: Choice,
  one: Case,
  shortcut?: Shortcut,
): Promise<Trial | Unchecked | 'tried earlier' | 'left out'> {
  const { world, site, claim, single } = inquiry;
  if (one === everyday) return { ...(await tryCase(inquiry, withoutSteps(one))), case: one };
  const isForeseen = !isServersWord && one.verdict.allowed !== claim.can;
  // Such a case bears the claim out, and is tried only to see that the server agrees with the rules.
  const isCrossCheck = !isServersWord && !isForeseen && !(single && claim.can);
  try {
    const known = await shortcut?.(one);
    if (known) return known;
    if (isCrossCheck && !(isNew(inquiry, one) && isTriable(inquiry, one))) return 'left out';
    if (isCrossCheck && world.target.hasAgreed(site, formOf(inquiry, one))) return 'tried earlier';
    return await tryOrTrust(inquiry, one, isServersWord);
  } catch (error) {
    if (error instanceof Unchecked && (isForeseen || error instanceof ReadOnly)) return error;
    throw error;
  }
}

/** A new line of the rules decides it, or the run tries all lines. */
function isNew({ world }: Inquiry, { verdicts }: Case): boolean {
  const { newLines } = world.target.settings;
  return !newLines || verdicts.some(({ decidedBy }) => newLines.includes(decidedBy));
}

/** Throws Broken for an attempt that was neither allowed nor refused. */
function checkHasVerdict({ claim }: Inquiry, { attempt, isAllowed }: Trial): void {
  if (attempt.outcome !== 'refused')
    expectOutcome(attempt, isAllowed || claim.can ? 'allowed' : 'refused');
}

/** The effect has come about, or there is no verdict and the step needs no other way to it. */
const settles = ({ single }: Inquiry, { attempt: { outcome } }: Trial): boolean =>
  outcome === 'allowed' || (outcome !== 'refused' && single?.expected !== 'allowed');

const coveredBy = (cases: Case[]): Finding['covered'] => {
  const repositories = uniqueBy(
    cases.map(({ question }) => question.repository),
    ({ name }) => name,
  );
  return {
    people: coveredPeople(cases.flatMap(({ people }) => people)),
    repositories: repositories.filter(({ isNew }) => !isNew),
    coversNewRepositories: repositories.some(({ isNew }) => isNew),
  };
};

/** The rules' word stands for what no sandbox runs, and in a run that tries no claims. */
function tryOrTrust(inquiry: Inquiry, one: Case, isServersWord: boolean): Trial | Promise<Trial> {
  const { world, single } = inquiry;
  const { verdict } = one;
  const isTrusted = !single && !isServersWord && world.target.triesClaims === false;
  if (!(verdict.allowed && verdict.unrun) && !isTrusted && !isOfServersRef(inquiry, one)) {
    if (!isServersWord) checkReachable(inquiry, one);
    return tryCase(inquiry, one);
  }
  return onTheRules(inquiry, one);
}

/** The rules' word on a case, in place of a trial. */
export function onTheRules(inquiry: Inquiry, one: Case): Trial {
  const { names } = inquiry;
  const { verdict, question } = one;
  const outcome = verdict.allowed ? 'allowed' : 'refused';
  const attempt: Attempt = {
    who: names.person(question.person),
    action: deedWords(inquiry, one),
    way: howWords(inquiry, one) || undefined,
    outcome,
    said: '',
    decidedBy: `${outcome} by ${ruleWords(verdict)}`,
  };
  return { case: one, attempt, isAllowed: verdict.allowed, isUntried: true };
}
