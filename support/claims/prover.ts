// The one prover. It asks the rules about a claim, chooses cases, tries them, and holds the server to the rules.

import { ruleWords } from '../../lib/model/action-words';
import type { Case, Judgement } from '../../lib/model/claim';
import { coveredPeople } from '../../lib/model/covered-people';
import { everyCase } from '../../lib/model/every-case';
import { judge } from '../../lib/model/judge';
import { CannotBeWorkedOut } from '../../lib/model/logic/language';
import { count, uniqueBy } from '../../lib/model/lists';
import type { Verdict } from '../../lib/model/question';
import type { Status } from '../../lib/system/status';
import { isTestName } from '../cleanup/suffix';
import { Broken, quoting, ReadOnly, Unchecked } from '../errors';
import { expectOutcome, type Attempt } from '../scenario/attempt';
import { caseWords, deedWords, howWords, whyWords } from './case-words';
import { hasServerGroups, supposesGroup, withEveryday } from './everyday';
import { isOfModel, type Inquiry } from './inquiry';
import { checkReachable, isOfServersRef, isTriable } from './triable';
import { checkNoneUntried } from './untried-names';
import { tryCase, withoutSteps, type Trial } from './trial';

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

/** The cases of a claim that are to be tried. */
interface Choice {
  cases: Case[];
  /** The rules cannot answer for them, so each is tried and the server's word stands. */
  isServersWord: boolean;
  judgement?: Judgement;
  everyday?: Case;
  /** Why the search gave no cases. It counts only if the everyday way does not settle the step. */
  failure?: Error;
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
  const { world, site, claim, single } = inquiry;
  const { target } = world;
  const { cases, isServersWord, judgement, everyday, failure } = await choose(inquiry);
  if (isServersWord && !single && !shortcut && cases.length > MOST_TRIALS)
    throw new Broken(
      `The rules cannot answer for this claim, so each of its ${count(cases.length, 'case')} would have to be tried. The most is ${count(MOST_TRIALS, 'case')}. Name fewer people, repositories or refs.`,
    );
  const covered = judgement ?? coveredBy(cases);
  const finding: Finding = { inquiry, covered, trials: [], faults: [], against: [], earlier: [] };
  // A case that cannot be tried here must not hide one that goes against the claim.
  let unchecked: Unchecked | undefined;

  for (const [done, one] of cases.entries()) {
    // What is so already shows a fault best.
    if (one.restsOnOpen && finding.faults.length > 0) break;
    status(`Tried ${done} of ${cases.length} cases`);
    const isForeseen = !isServersWord && one.verdict.allowed !== claim.can;
    const isCrossCheck = !isServersWord && !isForeseen && !(single && claim.can);
    let trial: Trial | undefined;
    try {
      trial = await (one === everyday ? tryEveryday(inquiry, one) : shortcut?.(one));
      if (!trial && isCrossCheck && !(isNew(inquiry, one) && isTriable(inquiry, one))) continue;
      if (!trial && isCrossCheck && target.hasAgreed(site, formOf(inquiry, one)))
        finding.earlier.push(one);
      else trial ??= await tryOrTrust(inquiry, one, isServersWord);
    } catch (error) {
      const mayWait = one !== everyday && (isForeseen || error instanceof ReadOnly);
      if (!(error instanceof Unchecked && mayWait)) throw error;
      unchecked ??= error;
    }
    if (!trial) continue;
    finding.trials.push(trial);
    if (one === everyday) {
      finding.everyday = trial;
      if (settles(inquiry, trial)) return finding;
      if (failure) throw failure;
    }
    if (one !== everyday || one.steps.length > 0) checkVerdict(inquiry, trial, isServersWord);
    const isFault = trial.isAllowed !== claim.can;
    if (isFault) finding.faults.push(trial);
    if (finding.everyday ? trial.isAllowed : isFault && (single || !isServersWord)) break;
  }

  if (unchecked && finding.faults.length === 0) throw unchecked;
  if (claim.can && finding.faults.length === 0) checkNoneUntried(inquiry, finding.trials);
  world.examined.push({
    claim,
    cases: judgement ? [...judgement.against, ...judgement.bearingOut] : cases,
  });
  const against = isServersWord
    ? finding.faults.map((trial) => trial.case)
    : (judgement?.against ?? []);
  return { ...finding, against };
}

function isNew({ world }: Inquiry, { verdicts }: Case): boolean {
  const { newLines } = world.target.settings;
  return !newLines || verdicts.some(({ decidedBy }) => newLines.includes(decidedBy));
}

async function tryEveryday(inquiry: Inquiry, one: Case): Promise<Trial> {
  return { ...(await tryCase(inquiry, withoutSteps(one))), case: one };
}

/** The effect has come about, or there is no verdict and the step needs no other way to it. */
const settles = ({ single }: Inquiry, { attempt: { outcome } }: Trial): boolean =>
  outcome === 'allowed' || (outcome !== 'refused' && single?.expected !== 'allowed');

async function choose(inquiry: Inquiry): Promise<Choice> {
  const { single } = inquiry;
  const isInDoubt = hasServerGroups(inquiry);
  const found = await search(inquiry).catch((failure: unknown): Choice => {
    if (single && isOfModel(failure) && !(isInDoubt && failure instanceof CannotBeWorkedOut))
      return { cases: [], isServersWord: true, failure };
    throw failure;
  });
  return single ? { ...found, ...(await withEveryday(inquiry, single, found.cases)) } : found;
}

async function search(inquiry: Inquiry): Promise<Choice> {
  const { site, claim, options, deed, single } = inquiry;
  const { effect, isNarrower, needsClone } = deed.row;
  if (single && isNarrower) return otherLogins(inquiry);
  const runsNarrowerBody = isNarrower && !needsClone;
  if (!effect || inquiry.asksEach || (runsNarrowerBody && claim.can)) return eachCase(inquiry);

  const judgement = await judge(site, claim, options);
  const { against, bearingOut, doubts, openInDoubt } = judgement;
  if (against.length > 0 ? runsNarrowerBody : doubts.length > 0) {
    const each = await eachCase(inquiry);
    return { ...each, cases: [...each.cases, ...openInDoubt] };
  }
  // What can be tried shows a fault best, and is the only thing that can check a form.
  const inOrder = (against.length > 0 ? against : bearingOut).toSorted(
    (a, b) => Number(isTriable(inquiry, b)) - Number(isTriable(inquiry, a)),
  );
  const cases = uniqueBy(inOrder, (one) => formOf(inquiry, one));
  return {
    cases: single && claim.can ? cases.slice(0, 1) : cases,
    isServersWord: false,
    judgement,
  };
}

async function eachCase({ site, claim, options, deed }: Inquiry): Promise<Choice> {
  const all = await everyCase(site, claim, options);
  const cases = all.filter(({ question: { person }, steps }) => {
    if (isTestName(person.name)) return false;
    // The others include the public, unless it has no way to do this.
    return !(person.isPublic && claim.isAboutOthers && (steps.length === 0 || !deed.row.effect));
  });
  // A way that would not make "can" true gives place to the everyday one.
  const plain = (one: Case): Case => (claim.can && one.isHollow ? withoutSteps(one) : one);
  return { cases: cases.map(plain), isServersWord: true };
}

/** For a body that is narrower than its effect: each other login by which the rules allow anything of the sort. */
async function otherLogins(inquiry: Inquiry): Promise<Choice> {
  const { site, claim, options } = inquiry;
  const scope = claim.scope === 'open' ? 'standing' : claim.scope;
  const { against } = await judge(
    site,
    { ...claim, can: false, door: claim.door ?? 'ssh', scope },
    options,
  );
  const others = against.filter(({ steps: [step] }) => step?.login.as ?? step?.login.keyTag);
  const cases = uniqueBy(
    others,
    ({ steps: [step] }) => `${step?.login.as?.name} ${step?.login.keyTag}`,
  );
  const isInDoubt = claim.can && hasServerGroups(inquiry);
  const refusals = isInDoubt ? (await judge(site, claim, options)).against : [];
  return { cases: [...refusals.filter(supposesGroup), ...cases], isServersWord: true };
}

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

/** Cases that have the same form take the same path through the server. */
export function formOf({ deed: { row } }: Inquiry, { steps, verdicts }: Case): string {
  const parts = steps.map(({ request, login, repository }, at) => {
    const { allowed, form, decidedBy, reason, doubt } = verdicts[at] as Verdict;
    const rule = form ?? [decidedBy, reason, ...(repository.rules ?? [])];
    const contents = Object.entries('contents' in request ? request.contents : {});
    const carries = contents.flatMap(([key, part]) => ([part].flat().some(Boolean) ? key : []));
    return [request.name, carries, login.door, !login.as, login.keyTag, allowed, rule, doubt];
  });
  // Most actions only send the requests of their case, so one can answer for another.
  const isOwnWay = row.body ?? (row.effect === 'read-settings' || steps.length === 0);
  return JSON.stringify([isOwnWay ? row.phrase : '', parts]);
}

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

/** What was not tried rests on the rules, so they must be right about what was. */
function checkVerdict(inquiry: Inquiry, trial: Trial, isServersWord: boolean): void {
  const { world, site, claim, single } = inquiry;
  const { case: one, attempt, isAllowed } = trial;
  if (attempt.outcome !== 'refused')
    expectOutcome(attempt, isAllowed || claim.can ? 'allowed' : 'refused');
  if (isServersWord || trial.isUntried) return;
  if (isAllowed === one.verdict.allowed)
    return world.target.noteAgreement(site, formOf(inquiry, one));
  // A live server's rules do not show git's own settings, or what its web server passes on.
  const isAtPublicDoor = one.steps.at(-1)?.login.door !== 'ssh';
  // Those settings tell branches from tags, so they answer only for a ref that the step names.
  const isByGit = attempt.isRefusedByGit && 'ref' in claim.arguments;
  const isExplained = !world.target.isModelWhole && (isAtPublicDoor || isByGit);
  if (isExplained || (single && claim.can && !isAllowed && (one.verdict.doubt ?? isAtPublicDoor)))
    return;
  throw new Broken(
    quoting(
      `The server and its rules disagree, so nothing can be proved. Check that the server runs the rules in ${world.server.adminRepository}, and no others.`,
      `The server: ${one.steps.length > 1 ? `${attempt.who} ${isAllowed ? 'can' : "can't"} ${attempt.action}` : caseWords(inquiry, one, isAllowed, attempt.way)}`,
      whyWords(attempt).replace(/^/gm, '  '),
      `The rules: ${one.verdict.allowed ? 'allowed' : 'refused'} by ${ruleWords(one.verdict)}`,
    ),
  );
}
