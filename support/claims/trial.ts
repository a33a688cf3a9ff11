// Tries one case on the server, by sending its requests one after another.

import { hasRef, isMove, type Action, type ActionName } from '../../lib/model/action';
import type { Case } from '../../lib/model/claim';
import { unique } from '../../lib/model/lists';
import {
  PUBLIC,
  PUBLIC_DOORS,
  type Door,
  type Question,
  type Step,
} from '../../lib/model/question';
import { rememberFiles } from '../actions/moves';
import { keepsCurrentBranch } from '../actions/ref-preparation';
import { fetchSettings } from '../actions/repositories';
import { plainRequest, sendRequest, type Sending } from '../actions/requests';
import { Broken, Unchecked } from '../errors';
import type { Undo } from '../run/target';
import { ADMIN, type Actor } from '../scenario/actor';
import type { Attempt, Result } from '../scenario/attempt';
import { ADMIN_REPOSITORY_WORD } from '../scenario/names';
import type { AclWorld } from '../world';
import type { ActionRow } from './action-row';
import {
  caseArguments,
  deedWords,
  doorWords,
  howWords,
  requestDeed,
  requestWords,
} from './case-words';
import type { Inquiry, Plain } from './inquiry';
import { isEmpty, prepareFor, stage, stagingFor } from './staging';
import type { Deed } from './statement';
import { rowWords } from './wording';

export interface Trial {
  case: Case;
  /** The last request that was sent, or the first that was not allowed. */
  attempt: Attempt;
  /** Every request was allowed, so the effect came about. */
  isAllowed: boolean;
  /** Nothing was sent, and this is the rules' word. */
  isUntried?: boolean;
  /** The answer is from a sweep of the public doors, and so is the same for every person. */
  isSwept?: true;
}

/**
 * A step that names single things keeps its effect, unless its case supposes something or takes several
 * requests. Any other trial on a sandbox is staged, and undone.
 */
export async function tryCase(inquiry: Inquiry, one: Case): Promise<Trial> {
  const { world, single } = inquiry;
  if (!world.target.stage || (single && one.steps.length === 0))
    return perform(inquiry, one, single !== undefined);
  const staging = stagingFor(inquiry, withSteps(inquiry, one));
  if (single && isEmpty(staging) && one.steps.length <= 1) return perform(inquiry, one, true);
  const undo = world.checkpoint(reachOf(inquiry, one));
  try {
    await stage(inquiry, staging);
    return await perform(inquiry, one, false);
  } finally {
    await undo();
  }
}

/** Such a case is tried in the everyday way. */
export const withoutSteps = (one: Case): Case => ({ ...one, steps: [], verdicts: [] });

/** A case for which the rules know no request gets the everyday one, so that its scene can be staged. */
function withSteps({ deed, names }: Inquiry, one: Case): Case {
  if (one.steps.length > 0) return one;
  const { person, repository, action } = one.question;
  const request = deed.row.effect
    ? plainRequest(action, repository.name, names.person(person))
    : { name: 'see' as const };
  return { ...one, steps: [{ person, repository, login: { door: 'ssh' }, request }] };
}

/** The only repositories that a trial can change. A change to the rules, or a project's own action, may reach any. */
function reachOf(
  { deed, site }: Inquiry,
  { question, steps, verdicts }: Case,
): string[] | undefined {
  const changesRules = steps.some(
    ({ request, repository }, at) =>
      isMove(request.name) &&
      repository.name === site.adminRepository.name &&
      verdicts[at]?.allowed,
  );
  if (!deed.row.effect || steps.length === 0 || changesRules) return undefined;
  const others = steps.flatMap(({ repository, request }) => [
    repository.name,
    ...('to' in request ? [request.to] : []),
  ]);
  return unique([question.repository.name, ...others]);
}

const BY_GIT = "refused by git's receive.denyDeleteCurrent";

async function perform(inquiry: Inquiry, one: Case, isKept: boolean): Promise<Trial> {
  const { world } = inquiry;

  let attempt: Attempt | undefined;
  for (const [at, step] of one.steps.entries()) {
    await prepareFor(inquiry, one, step);
    const { actor, work } = sendingOf(inquiry, one, at);
    const finish = isKept ? await afterDetour(inquiry, one, step) : undefined;
    const isAlone = one.steps.length === 1;
    attempt = await world.attempt(
      actor,
      isAlone ? deedWords(inquiry, one) : requestDeed(inquiry, step),
      work,
    );
    attempt.way =
      [isAlone && howWords(inquiry, one), attempt.way].filter(Boolean).join(', ') || undefined;
    if (attempt.outcome !== 'allowed') break;
    await finish?.();
  }
  attempt ??= await tryPlainly(world, inquiry.deed, plainOf(inquiry, one));
  // A live server's git answers before the rules are asked. For a set, that will do if they would refuse too.
  if (!inquiry.single && !one.verdict.allowed && keepsCurrentBranch(attempt))
    attempt = { ...attempt, outcome: 'refused', decidedBy: BY_GIT };
  return { case: one, attempt, isAllowed: attempt.outcome === 'allowed' };
}

/** The step is the question's own person's, in its own repository, and is no command in place of a push. */
export const isInPlace = ({ person, repository, action }: Question, step: Step): boolean =>
  step.person.name === person.name &&
  step.repository.name === repository.name &&
  (!hasRef(action.name) || isMove(step.request.name) || step.request.name === action.name);

/** Who sends one step of a case, and the work of sending it. */
function sendingOf(
  inquiry: Inquiry,
  one: Case,
  at: number,
): { actor: Actor; work: () => Promise<Result> } {
  const { world, deed, claim, names, single } = inquiry;
  const [step, next] = one.steps.slice(at) as [Step, Step?];
  const { login, person } = step;
  const sending = ({ request, repository }: Step): Sending => ({
    ...names.arguments(request),
    repository: names.of('repository', repository.name),
  });
  const request = sending(step);
  // When a user's claim is tried as the public, a refused push needs no control. Expecting
  // "allowed" turns the control off.
  const isGlance = person.isPublic && !one.question.person.isPublic && request.name !== 'read';
  const expected = claim.can || isGlance ? 'allowed' : 'refused';
  const actor: Actor = {
    who: names.person(person),
    login,
    expected,
    isSample: !single || one.steps.length > 1 || person.isPublic,
  };

  const { body, needsClone } = deed.row;
  const isOwnDoor = login.door === (claim.door ?? 'ssh') && isInPlace(one.question, step);
  if (body && !next && isOwnDoor && (single || !needsClone))
    return { actor, work: () => runBody(world, actor, deed.row, caseArguments(inquiry, one)) };
  if (claim.action === 'read-settings' && request.name === 'read' && login.door === 'ssh')
    return { actor, work: () => fetchSettings(world, actor, request.repository) };
  if (
    request.repository === ADMIN_REPOSITORY_WORD &&
    world.ledger.isOutOfReach('repository', request.repository) &&
    isDetour(inquiry, step)
  )
    return { actor, work: () => startOnly(world, actor, howWords(inquiry, one)) };
  return { actor, work: () => sendRequest(world, actor, request, next && sending(next)) };
}

/**
 * Whether the step pushes to the files that hold settings or accounts, to bring about an effect
 * that normally takes a command.
 */
const isDetour = ({ claim }: Inquiry, { request }: Step): boolean =>
  isMove(request.name) && claim.action !== undefined && !hasRef(claim.action);

/** A push to a live admin repository is never sent. */
async function startOnly(world: AclWorld, actor: Actor, way: string): Promise<Result> {
  const result = await sendRequest(world, actor, {
    name: 'start-push',
    repository: ADMIN_REPOSITORY_WORD,
  });
  if (result.outcome !== 'allowed') return result;
  throw new Broken(
    `${actor.who} may start a push to ${world.server.adminRepository}, and so might do it ${way}. Trying that would alter the live site. Tag the scenario @sandbox, to try it on a private copy.`,
  );
}

/**
 * Gives the work that follows an allowed detour: the push is taken back, and the admin brings the
 * effect about by its usual command, as later steps need the effect itself.
 */
async function afterDetour(inquiry: Inquiry, one: Case, step: Step): Promise<Undo | undefined> {
  const { world, names, claim, deed } = inquiry;
  const name = names.of('repository', step.repository.name);
  if (!one.verdict.allowed || !isDetour(inquiry, step) || !('ref' in step.request))
    return undefined;
  if (name === ADMIN_REPOSITORY_WORD && world.ledger.isOutOfReach('repository', name))
    return undefined;
  const takeBack = await rememberFiles(world, name, step.request.ref);
  return async () => {
    await takeBack();
    if (claim.can)
      await tryPlainly(world, deed, { ...plainOf(inquiry, one), who: ADMIN, expected: 'allowed' });
  };
}

const plainOf = (inquiry: Inquiry, one: Case): Plain =>
  inquiry.single ?? {
    who: inquiry.names.person(one.question.person),
    args: caseArguments(inquiry, one),
    door: inquiry.claim.door,
    expected: inquiry.claim.can ? 'allowed' : 'refused',
    isSample: true,
  };

/** Tries the everyday way, which takes no look at the rules. The public tries each of its doors, unless one is named. */
export async function tryPlainly(
  world: AclWorld,
  { row }: Deed,
  { who, args, door, expected, isSample }: Plain,
): Promise<Attempt> {
  const { repository = ADMIN_REPOSITORY_WORD, ...rest } = args;
  // The public has no list of its own, and sees what it can read.
  const effect = who === PUBLIC && row.effect === 'see' ? 'read' : row.effect;
  const action = effect && ({ ...rest, ...row.given, name: effect } as Action);
  const named = door === 'any' ? undefined : door;
  const doors = named
    ? [named]
    : who === PUBLIC && effect
      ? publicDoorsFor(world, effect)
      : (['ssh'] as const);

  let attempt: Attempt | undefined;
  for (const at of doors) {
    const actor = { who, login: { door: at }, expected, isSample };
    const request =
      action && !row.body
        ? plainRequest(action, repository, at === 'ssh' ? who : PUBLIC)
        : undefined;
    attempt = await world.attempt(actor, rowWords(row, args), () =>
      request ? sendRequest(world, actor, request) : runBody(world, actor, row, args),
    );
    const ways = [
      !named && doorWords(at),
      action && request && requestWords(action, request),
      attempt.way,
    ];
    attempt.way = ways.filter(Boolean).join(', ') || undefined;
    if (attempt.outcome !== 'refused') break;
  }
  if (!attempt) throw new Unchecked('no public door is set');
  return attempt;
}

/**
 * The public doors that are set and can carry this effect. If no public door could, it gives ssh,
 * which then fails with the reason.
 */
export function publicDoorsFor({ target }: AclWorld, effect: ActionName): Door[] {
  const isPush = effect === 'start-push' || hasRef(effect);
  if (effect !== 'read' && !isPush) return ['ssh'];
  return PUBLIC_DOORS.filter((door) => 'url' in target.doors[door] && !(isPush && door === 'cgit'));
}

/** A real user of a live server is asked about, in place of any body that only reads. */
async function runBody(
  world: AclWorld,
  actor: Actor,
  row: ActionRow,
  args: Record<string, string>,
): Promise<Result> {
  const isAskedAbout =
    row.effect === 'read' &&
    !row.isNarrower &&
    actor.login.door === 'ssh' &&
    world.people.isOutOfReach(actor.who);
  if (isAskedAbout)
    return sendRequest(world, actor, { name: 'read', repository: args.repository ?? '' });
  return (row.body as NonNullable<ActionRow['body']>)(world, actor, args);
}
