// Searches all that a claim covers for a case that goes against it.

import { confirmed, withEngineVerdicts } from './cases';
import type { Case, Claim, Judgement } from './claim';
import { Coverage, type Extras } from './coverage';
import { together } from './covered-people';
import { Findings, type Summary } from './findings';
import { LikeRepositories } from './like-repositories';
import type { Open } from './logic/variable';
import type { Repository } from './question';
import { BadSet, NO_ONE } from './sets';
import type { Site } from './site';

export interface JudgeOptions extends Extras {
  /** The claim may cover no one, as the first half of `only A except B can` may. */
  mayBeEmpty?: boolean;
  /** Nothing will be tried or reported, so the judgement has no cases that bear the claim out, and no people. */
  isBrief?: boolean;
}

/** Throws BadSet, CannotBeWorkedOut or Disagreement. */
export async function judge(
  site: Site,
  claim: Claim,
  options: JudgeOptions = {},
): Promise<Judgement> {
  const coverage = new Coverage(site, claim, options);
  const likes = new LikeRepositories(site, claim, options);
  const findings = new Findings(site, claim, options.isBrief);
  const covered: [Open<Repository>, Summary][] = [];
  const carried: Case[] = [];

  function examine(repository: Open<Repository>, isOpen: boolean): Summary {
    const summary = likes.summaryOf(repository, isOpen, () => ({
      ...findings.examine(coverage.cellsIn(repository, isOpen), isOpen),
      isClean: findings.areClean,
    }));
    if (summary.isCarried) carried.push(...summary.bearingOut);
    return summary;
  }

  const standing = [...coverage.repositories, ...coverage.aliases];
  for (const one of standing) covered.push([one, examine(one, false)]);
  // The plainest case against a claim is one that is so already, so the rest is opened only now.
  const isOpened =
    claim.action && !claim.can && claim.scope === 'open' && findings.against.length === 0;
  const opened = isOpened ? [...standing, ...coverage.earlier] : [];
  const summaries = [...covered.map(([, one]) => one), ...opened.map((one) => examine(one, true))];

  const mayBeEmpty = claim.isAboutOthers || options.mayBeEmpty || claim.people.text === NO_ONE;
  if (!mayBeEmpty && summaries.every(({ isEmpty }) => isEmpty))
    throw new BadSet(
      `The step covers no case, so it would pass untried: "${claim.people.text}" holds no one, or none of its people could have a repository in "${claim.repositories.text}".`,
    );
  const inOrder = (cases: Case[]): Case[] =>
    cases.sort((a, b) => effortOf(site, a) - effortOf(site, b));
  const against = inOrder(await confirmed(site, findings.against));
  const bearingOut =
    against.length > 0
      ? []
      : [
          ...(await confirmed(site, findings.bearingOut)),
          ...(await withEngineVerdicts(site, carried)),
        ];
  const repositories = covered.flatMap(([one, { isEmpty }]) => (isEmpty || one.isAlias ? [] : one));
  return {
    against,
    bearingOut: inOrder(bearingOut),
    doubts: [...findings.doubts],
    openInDoubt: inOrder(await confirmed(site, findings.openInDoubt)),
    people: together(covered.map(([, { people }]) => people)),
    repositories: repositories.flatMap(({ name, isNew }) =>
      isNew ? [] : site.repository(name as string),
    ),
    coversNewRepositories: repositories.some(({ isNew }) => isNew),
  };
}

/** What exists needs no making, and makes the plainest example. */
function effortOf(
  site: Site,
  { question: { person, repository }, steps, verdict, isHollow }: Case,
): number {
  const isDetour = steps.some(
    (step) => step.login.as ?? step.login.keyTag ?? step.person !== person,
  );
  return [
    [verdict.unrun ?? verdict.doubt, 32],
    [steps.length > 1, 8 + steps.length],
    [person.isNew, 4],
    [repository.isNew, 2],
    [repository.name === site.adminRepository.name, 1],
    [isDetour || isHollow, 1],
  ].reduce((sum, [applies, effort]) => sum + (applies ? Number(effort) : 0), 0);
}
