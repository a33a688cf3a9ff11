// A step that names single things is always really tried in the everyday way, which is the one
// request that a person would think of. This puts that way among the cases that the search found.

import type { Action } from '../../lib/model/action';
import type { Case } from '../../lib/model/claim';
import { NO_SUCH_ACTION } from '../../lib/model/question';
import { onlyName } from '../../lib/model/sets';
import { howWords, loginWords } from './case-words';
import type { Inquiry, Plain } from './inquiry';
import { isInPlace } from './trial';

/** The cases to try in turn, and which of them is the everyday one. */
export async function withEveryday(
  inquiry: Inquiry,
  single: Plain,
  found: Case[],
): Promise<{ cases: Case[]; everyday: Case }> {
  const same = found.filter((one) => isEveryday(inquiry, one));
  const others = found.filter((one) => !same.includes(one));
  // A live server says all that it will of a real user, and its word stands.
  const judged = inquiry.world.people.isOutOfReach(single.who) ? undefined : same[0];
  const everyday = judged ?? (await unjudged(inquiry, single));
  // The everyday way keeps its effect, so a refusal that has to be staged goes before it.
  const before = hasServerGroups(inquiry)
    ? others.filter((one) => !one.verdict.allowed && supposesGroup(one))
    : [];
  const after = others.filter((one) => !before.includes(one));
  return { cases: [...before, everyday, ...after], everyday };
}

/**
 * Whether a case needs more than one request as things stand: several requests, something open, or
 * a group that only the server may have put the person in.
 */
export const supposesMore = (one: Case): boolean =>
  one.restsOnOpen === true || one.steps.length > 1 || supposesGroup(one);

export const supposesGroup = ({ question: { person } }: Case): boolean =>
  !person.isNew && Boolean(person.joined?.length);

/** The case is one request of the effect's own sort, which the person sends there by their usual login. */
export function isOwnRequest({ question, steps, verdict }: Case): boolean {
  const [step, next] = steps;
  if (!step || next || verdict.unrun || !isInPlace(question, step)) return false;
  return step.login.door === (question.door ?? 'ssh') && !step.login.as && !step.login.keyTag;
}

/**
 * A real server may have the step's user in a group that the sandbox does not, and so give another
 * verdict. False for a "can't", whose search allows for that itself.
 */
export const hasServerGroups = ({ world, site, single }: Inquiry): boolean =>
  single !== undefined &&
  single.expected !== 'refused' &&
  Boolean(site.serverGroups?.length) &&
  world.target.stage !== undefined &&
  world.ledger.stateOf('user', single.who) !== 'present';

/** Whether the everyday way sends the request that this case would. */
function isEveryday(inquiry: Inquiry, one: Case): boolean {
  const { world, claim, names } = inquiry;
  const { steps, question, verdict } = one;
  const [step] = steps;
  if (!step) return true;
  if (supposesMore(one) || verdict.unrun) return false;
  // At a public door, the everyday way tries every entrance. It leaves out only what cgit's pages show.
  if (question.person.isPublic && claim.action === 'read' && !verdict.allowed) return true;
  if (step.person.name !== question.person.name || loginWords(inquiry, step)) return false;
  const isAskedAbout =
    step.login.door === 'ssh' && world.people.isOutOfReach(names.person(question.person));
  return isAskedAbout || howWords(inquiry, one) === '';
}

/** For when the search has no case with the everyday request. */
async function unjudged({ world, site, claim }: Inquiry, { who }: Plain): Promise<Case> {
  const person = await world.model.person(who);
  const repository = site.repository(onlyName(claim.repositories) ?? '');
  return {
    question: { person, repository, action: { name: claim.action } as Action },
    arguments: {},
    people: [person],
    steps: [],
    verdicts: [],
    verdict: NO_SUCH_ACTION,
  };
}
