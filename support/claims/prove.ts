// Proves what a step says of sets, and tells how much that covered, or what goes against it.

import { ruleWords } from '../../lib/model/action-words';
import { ask } from '../../lib/model/ask';
import type { Case, Claim } from '../../lib/model/claim';
import { some, unique, uniqueBy } from '../../lib/model/lists';
import { personCalled, personWords } from '../../lib/model/people';
import { itemsOf } from '../../lib/model/sets';
import { digest } from '../../lib/system/digest';
import { withStatus, type Status } from '../../lib/system/status';
import { unrecorded } from '../actions/public/site-list';
import { quoting, WrongVerdict } from '../errors';
import type { AclWorld } from '../world';
import { formOf } from './agreement';
import { caseWords, howWords, whyWords } from './case-words';
import { coverWords } from './cover-words';
import { faultLines } from './failure';
import { byGrant } from './grants';
import { openInquiry, withPlainErrors, type Inquiry } from './inquiry';
import { examineLive } from './live-sets';
import { examine, onTheRules, type Finding } from './prover';
import { attachReasons, type Proof, type TriedCase } from './reasons';
import type { Statement } from './statement';
import type { Trial } from './trial';

/** Where each case is tried, so many that go against a claim are shown in full. */
const SHOWN = 10;

/** One for each of the statement's claims. An untrue claim is no error here: see `conclude`. */
export async function findingsOn(world: AclWorld, { deed, claims }: Statement): Promise<Finding[]> {
  world.evidence.checkExamined();

  async function examineOne(claim: Claim, status: Status): Promise<Finding> {
    if (world.target.scope === 'existing') {
      const undo = world.checkpoint();
      return unrecorded(world, () => examineLive(world, deed, claim, status)).finally(undo);
    }
    const inquiry = await openInquiry(world, deed, claim);
    // In `only A except B can`, the exceptions may leave nobody.
    inquiry.options.mayBeEmpty = claims.length > 1;
    return examine(inquiry, status);
  }

  try {
    return await withStatus('Reading the rules', async (status) => {
      const findings: Finding[] = [];
      for (const claim of claims)
        findings.push(await withPlainErrors(() => examineOne(claim, status)));
      return findings;
    });
  } finally {
    // No later step can be about the case that happened to be last.
    world.evidence.expire();
  }
}

/** For the findings on one statement. */
export async function proofOf(findings: Finding[]): Promise<Proof> {
  const against: string[] = [];
  for (const finding of findings)
    against.push(...(await withPlainErrors(() => linesAgainst(finding))));
  const shown = findings.flatMap(({ inquiry, trials, faults, earlier, isPrivate }) => {
    const { world } = inquiry;
    const traces = faults.flatMap(({ attempt }) => attempt.trace ?? []);
    if (traces.length > 0) world.traces.splice(0, Infinity, ...traces.slice(0, SHOWN));
    const forms = isPrivate ? [] : uniqueBy(trials, (one) => formOf(inquiry, one.case));
    return [
      ...unique([...faults.slice(0, SHOWN), ...forms]).map((trial) => triedCase(inquiry, trial)),
      ...earlier.map((one) => earlierCase(inquiry, one)),
    ];
  });
  const tried = findings
    .flatMap(({ trials }) => trials)
    .filter(({ isUntried }) => !isUntried).length;
  const earlier = findings.reduce((sum, finding) => sum + finding.earlier.length, 0);
  const isWorkedOut = findings.some(
    ({ inquiry, trials }) =>
      inquiry.world.target.worksOut() && trials.some(({ isUntried }) => isUntried),
  );
  const covered = `${coverWords(findings)}; ${tried.toLocaleString('en')} tried${earlier ? `, and ${earlier} earlier` : ''}${isWorkedOut ? ', and the rest worked out from the rules in force' : ''}`;
  const notes = unique((await Promise.all(findings.map(notesOn))).flat());
  const about = aboutOf(findings);
  return { covered, tried: shown, about, notes, ...(against.length > 0 && { against }) };
}

export const proofFor = async (world: AclWorld, statement: Statement): Promise<Proof> =>
  proofOf(await findingsOn(world, statement));

async function linesAgainst({ inquiry, faults: all, against: cases }: Finding): Promise<string[]> {
  if (all.length === 0) return [];
  const { lines, rest: against } = byGrant(inquiry, cases);
  const tried = all.filter((trial) => against.includes(trial.case));
  const faults =
    tried.length > 0 ? tried : against.slice(0, 1).map((one) => onTheRules(inquiry, one));
  const shown = uniqueBy(faults, ({ case: one, isSwept, isAllowed }) =>
    isSwept && isAllowed ? one.question.repository.name : one,
  ).slice(0, SHOWN);
  for (const trial of shown) {
    const isLast = trial === shown.at(-1);
    const rest = against.filter(
      (one) => one === trial.case || !shown.some((other) => other.case === one),
    );
    lines.push(...(await faultLines(inquiry, trial, isLast ? rest : [], isLast)));
  }
  return lines;
}

const triedCase = (
  inquiry: Inquiry,
  { case: one, attempt, isAllowed, isUntried }: Trial,
): TriedCase => ({
  words:
    caseWords(inquiry, one, isAllowed, attempt.way) +
    (isUntried ? ' (asked of the rules, and not tried)' : ''),
  allowed: isAllowed,
  why: whyWords(attempt),
  form: isUntried ? undefined : digest(formOf(inquiry, one)),
});

const earlierCase = (inquiry: Inquiry, one: Case): TriedCase => ({
  words: caseWords(inquiry, one, one.verdict.allowed, howWords(inquiry, one)),
  allowed: one.verdict.allowed,
  why: `${one.verdict.allowed ? 'allowed' : 'refused'} by ${ruleWords(one.verdict)}`,
  form: digest(formOf(inquiry, one)),
  isLikeEarlier: true,
});

/** A live server's page has no entries to link to. */
function aboutOf(findings: Finding[]): Proof['about'] {
  if (findings.some(({ isPrivate }) => isPrivate)) return undefined;
  const people = findings
    .flatMap(({ inquiry }) => itemsOf(inquiry.claim.people))
    .flatMap(({ is, text }) => (is === 'name' || is === 'group' ? text : []));
  const repositories = findings.flatMap(({ covered }) => covered.repositories);
  return { people: unique(people), repositories: unique(repositories.map(({ name }) => name)) };
}

async function notesOn({ inquiry, covered, notes = [] }: Finding): Promise<string[]> {
  const { world, site, claim } = inquiry;
  if (claim.action !== 'create-repository' || !world.target.kind.listsRepositories) return notes;
  const { accounts, others } = covered.people;
  const pushes = await ask(
    site,
    [...accounts.map((name) => personCalled(site, name)), ...others].map((person) => ({
      person,
      repository: site.adminRepository,
      action: { name: 'start-push' },
    })),
  );
  const editors = pushes.flatMap(({ question, verdict }) =>
    verdict.allowed ? personWords(question.person) : [],
  );
  return editors.length > 0
    ? [`${some(editors)} could also add a repository by editing the rules.`]
    : [];
}

/** For a claim that rests on the rules alone. It is untrue if there is anything `against` it. */
export const untriedProof = (covered: string, against: string[]): Proof => ({
  covered,
  tried: [],
  notes: [],
  ...(against.length > 0 && { against }),
});

export const untrue = (against: string[]): WrongVerdict =>
  new WrongVerdict(`This is untrue: ${against.join('\n')}`);

/** Reports the proofs of one step. Throws WrongVerdict if anything goes against one. `labels` go before a row's lines. */
export function conclude(
  world: AclWorld,
  proofs: Proof[],
  headline?: string,
  labels: string[] = [],
): void {
  attachReasons(world, { proofs });
  const label = ({ row }: Proof): string => (labels[row ?? -1] ? `${labels[row ?? -1]}: ` : '');
  const against = proofs.flatMap((proof) => proof.against ?? []);
  if (against.length > 0)
    throw headline ? new WrongVerdict(quoting(headline, ...against)) : untrue(against);
  world.claimsProved++;
  const notes = new Set(proofs.flatMap((proof) => proof.notes));
  // A row of several moves has a proof for each.
  const lines = unique(proofs.map((proof) => label(proof) + proof.covered));
  world.log([...lines, ...notes].join('\n'));
}

/** For a step that makes these statements, and no table. */
export async function prove(
  world: AclWorld,
  statements: Statement[],
  headline?: string,
): Promise<void> {
  const proofs: Proof[] = [];
  for (const statement of statements) proofs.push(await proofFor(world, statement));
  conclude(world, proofs, headline);
}
