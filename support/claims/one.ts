// A step that names single things. It is really tried, and keeps its effect.

import { isOfFreeName } from '../../lib/model/action';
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
import { changesNoFile } from './case-words';
import { supposesMore } from './everyday';
import { attachWrongAttempt, faultLines } from './failure';
import { openInquiry, withPlainErrors } from './inquiry';
import { untrue } from './prove';
import { examine, type Finding } from './prover';
import { readClaimOfOne, type Deed } from './statement';
import { tryPlainly, type Trial } from './trial';

export interface OneResult {
  attempt: Attempt;
  /** For a step that is untrue by more than the one request as things stand, the lines that show how. */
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

/**
 * Without `expected` it is an attempt, which is allowed if one request of the person's own is.
 * A step that only `setsScene` claims nothing of the rules, so they are not asked.
 */
export async function tryOne(
  world: AclWorld,
  who: string,
  deed: Deed,
  expected: Actor['expected'],
  scope: Claim['scope'] = 'open',
  setsScene = false,
): Promise<OneResult> {
  world.evidence.checkExamined();
  const { ledger, people } = world;
  const { effect } = deed.row;
  const claim = await withPlainErrors(() =>
    readClaimOfOne(who, expected !== 'refused', deed, expected ? scope : 'standing'),
  );
  const args = { ...deed.words, ...singleNames(deed, claim) };
  const single = { who, args, door: claim.door, expected };
  // Logging in is how a scenario shows that a user was never made.
  if (who !== ADMIN && who !== PUBLIC) ledger[effect === 'log-in' ? 'real' : 'known']('user', who);

  const isGone =
    ledger.stateOf('repository', args.repository ?? '') === 'gone' && !isOfFreeName(effect);
  // Someone whose key has been removed is still the public.
  const isOnlyPublic = people.isRevoked(who);
  const isBeyondRules = !effect || isGone || (isOnlyPublic && (claim.can || claim.door));
  if (setsScene || isBeyondRules) return { attempt: await tryPlainly(world, deed, single) };

  const scoped = isOnlyPublic
    ? { ...claim, people: setOfOne(PUBLIC), scope: 'standing' as const }
    : claim;
  return withPlainErrors(async () =>
    resultOf(await examine(await openInquiry(world, deed, scoped, { single }))),
  );
}

async function resultOf({ inquiry, trials, everyday, against }: Finding): Promise<OneResult> {
  const { site, claim, single } = inquiry;
  const last = trials.at(-1) as Trial;
  if (!everyday)
    return { attempt: last.attempt, against: await faultLines(inquiry, last, against) };
  if (last.isAllowed && last !== everyday) {
    const attempt = { ...last.attempt, who: everyday.attempt.who, action: everyday.attempt.action };
    const isPlainlySo = claim.can || (!supposesMore(last.case) && !last.isUntried);
    return isPlainlySo
      ? { attempt }
      : { attempt, against: await faultLines(inquiry, last, against) };
  }
  const { attempt } = everyday;
  if (last.isAllowed || !claim.can || !(await allowsEmptyPush(site, against))) return { attempt };
  if (!single?.expected)
    throw new WrongVerdict(`The attempt is neither allowed nor refused, as ${HOLLOW}.`);
  const way = [attempt.way, `and ${HOLLOW}`].filter(Boolean).join(', ');
  return { attempt: { ...attempt, way } };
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

/** By the name of the argument. A ref's is in full. */
function singleNames({ row }: Deed, claim: Claim): Record<string, string> {
  const named = parametersOf(row).flatMap(({ key }) => {
    const set = key === 'repository' ? claim.repositories : claim.arguments[key]?.set;
    return set ? [[key, onlyName(set) ?? set.text]] : [];
  });
  return Object.fromEntries(named) as Record<string, string>;
}
