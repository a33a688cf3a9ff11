// Holds the server to its rules. What was not tried rests on the rules, so they must be right about what was.

import { ruleWords } from '../../lib/model/action-words';
import type { Case } from '../../lib/model/claim';
import type { Verdict } from '../../lib/model/question';
import { Broken, quoting } from '../errors';
import { caseWords, whyWords } from './case-words';
import type { Inquiry } from './inquiry';
import type { Trial } from './trial';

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

/** Throws Broken if the server gave another verdict than the rules, and nothing explains that. */
export function checkAgreement(inquiry: Inquiry, trial: Trial): void {
  const { world, site, claim, single } = inquiry;
  const { case: one, attempt, isAllowed } = trial;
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
