// A step that names single things. It is really tried, and keeps its effect.

import type { ActionName } from '../../lib/model/action';
import { ask } from '../../lib/model/ask';
import type { Case, Claim } from '../../lib/model/claim';
import { PUBLIC } from '../../lib/model/question';
import { onlyName, setOfOne } from '../../lib/model/sets';
import type { Site } from '../../lib/model/site';
import { WrongVerdict } from '../errors';
import { ADMIN, type Actor } from '../scenario/actor';
import type { Attempt } from '../scenario/attempt';
import type { AclWorld } from '../world';
import { parametersOf } from './action-row';
import { changesNoFile, howWords, loginWords } from './case-words';
import { attachWrongAttempt, faultLines } from './failure';
import { openInquiry, withPlainErrors, type Inquiry } from './inquiry';
import { untrue } from './prove';
import { examine } from './prover';
import { readClaimOfOne, type Deed } from './statement';
import { tryPlainly, type Trial } from './trial';

export interface OneResult {
  attempt: Attempt;
  /** For a "can't" that is untrue by more than one request as things stand, the lines that show how. */
  against?: string[];
}

/** Throws unless the outcome is the expected one. The attempt is kept for later steps to examine. */
export async function expectOfOne(...args: Parameters<typeof tryOne>): Promise<void> {
  const [world, , deed, expected] = args;
  const { attempt, against } = await tryOne(...args);
  if (!against && expected && attempt.outcome !== expected)
    attachWrongAttempt(world, deed, attempt);
  if (!against) return world.keep(attempt, expected);
  world.traces.splice(0, Infinity, ...(attempt.trace ? [attempt.trace] : []));
  throw untrue(against);
}

/** Without `expected` it is an attempt, which is allowed if one request of the person's own is. */
export async function tryOne(
  world: AclWorld,
  who: string,
  deed: Deed,
  expected: Actor['expected'],
  scope: Claim['scope'] = 'open',
): Promise<OneResult> {
  world.evidence.checkExamined();
  const { ledger, people } = world;
  const { effect } = deed.row;
  const claim = await withPlainErrors(() =>
    readClaimOfOne(who, expected !== 'refused', deed, expected ? scope : 'standing'),
  );
  const args = { ...deed.words, ...singleNames(deed, claim) };
  // Logging in is how a scenario shows that a user was never made.
  if (who !== ADMIN && who !== PUBLIC) ledger[effect === 'log-in' ? 'real' : 'known']('user', who);

  const plain = await tryPlainly(world, deed, who, { args, door: claim.door, expected });
  const isSettled =
    plain.outcome === 'allowed' || (plain.outcome !== 'refused' && expected !== 'allowed');
  const isGone =
    ledger.stateOf('repository', args.repository ?? '') === 'gone' && !isOfFreeName(effect);
  // Someone whose key has been removed is still the public.
  const isOnlyPublic = people.isRevoked(who);
  if (isSettled || !effect || isGone || (isOnlyPublic && (claim.can || claim.door)))
    return { attempt: plain };

  return withPlainErrors(async () => {
    const scoped = isOnlyPublic
      ? { ...claim, people: setOfOne(PUBLIC), scope: 'standing' as const }
      : claim;
    const inquiry = await openInquiry(world, deed, scoped, { isOne: true });
    const { trials, against } = await examine(inquiry, undefined, (one) =>
      asPlain(inquiry, one, plain),
    );
    const allowed = trials.find(({ isAllowed }) => isAllowed);
    const isHollow = !allowed && claim.can && (await allowsEmptyPush(inquiry.site, against));
    if (isHollow && !expected)
      throw new WrongVerdict(`The attempt is neither allowed nor refused, as ${HOLLOW}.`);
    if (isHollow)
      return {
        attempt: { ...plain, way: [plain.way, `and ${HOLLOW}`].filter(Boolean).join(', ') },
      };
    if (!allowed) return { attempt: plain };
    const attempt = { ...allowed.attempt, who, action: plain.action };
    const isPlainlySo = claim.can || (!supposesMore(allowed.case) && !allowed.isUntried);
    return isPlainlySo
      ? { attempt }
      : { attempt, against: await faultLines(inquiry, allowed, against) };
  });
}

const HOLLOW = 'only a push that changes no file is allowed';

/**
 * Whether a push that changes no file is allowed. Such a push disproves "can't", but is too little
 * to prove "can".
 */
async function allowsEmptyPush(site: Site, refused: Case[]): Promise<boolean> {
  const cases = await ask(
    site,
    refused.map(({ question }) => question),
  );
  return cases.some(
    ({ verdict, steps: [step] }) =>
      verdict.allowed && step && 'contents' in step.request && changesNoFile(step.request),
  );
}

/**
 * Whether a case needs more than one request as things stand: several requests, something open, or
 * a group that only the server may have put the person in.
 */
const supposesMore = ({ restsOnOpen, steps, question: { person } }: Case): boolean =>
  restsOnOpen === true || steps.length > 1 || (!person.isNew && Boolean(person.joined?.length));

const isOfFreeName = (effect?: ActionName): boolean =>
  ['create-repository', 'restore', 'purge'].includes(effect ?? '');

/** By the name of the argument. A ref's is in full. */
function singleNames({ row }: Deed, claim: Claim): Record<string, string> {
  const named = parametersOf(row).flatMap(({ key }) => {
    const set = key === 'repository' ? claim.repositories : claim.arguments[key]?.set;
    return set ? [[key, onlyName(set) ?? set.text]] : [];
  });
  return Object.fromEntries(named) as Record<string, string>;
}

/**
 * Reuses the everyday attempt, which was already made, for a case that would send the same request.
 * Undefined if the case needs a trial of its own.
 */
function asPlain(inquiry: Inquiry, one: Case, attempt: Attempt): Trial | undefined {
  const { world, claim } = inquiry;
  const { steps, question, verdict } = one;
  const [step] = steps;
  const trial = { case: one, attempt, isAllowed: false };
  if (!step) return trial;
  if (supposesMore(one) || verdict.unrun) return undefined;
  const isOwn = step.person.name === question.person.name && !loginWords(inquiry, step);
  // A live server has said all that it will of a real user, and its word stands.
  if (isOwn && step.login.door === 'ssh' && world.people.isOutOfReach(attempt.who))
    return { ...trial, isUntried: true };
  // At a public door, the everyday way tries every entrance. It leaves out only what cgit's pages show.
  const way = howWords(inquiry, one);
  if (question.person.isPublic && claim.action === 'read' && !verdict.allowed) return trial;
  return isOwn && way === '' ? trial : undefined;
}
