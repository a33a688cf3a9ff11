// Decides an action that has several routes. The model answers for all of them, and the server is
// tried on any that is open, or else on one for each form of deciding rule.
import { uniqueBy } from '../../../lib/model/lists';
import { isMove, type Action, type Verdict } from '../../../lib/model/question';
import { Broken, quoting, WrongVerdict } from '../../errors';
import type { AclWorld, Result } from '../../world';

/** One way to do one action, with the model's verdict on it. */
export interface Route {
  action: Action;
  verdict: Verdict;
}

export interface Routes {
  /** The everyday route, which needs no model. */
  plain: () => Promise<Result>;
  /** Every route, the plainest first. None, if the model does not know the action. */
  ask: () => Promise<Route[]>;
  attempt: (action: Action) => Promise<Result>;
}

const HOLLOW = 'only a push that changes no file is allowed';

export async function decide(world: AclWorld, { plain, ask, attempt }: Routes): Promise<Result> {
  const { expected } = world;
  // One real case proves a "can".
  const first = expected === 'allowed' ? await plain() : undefined;
  if (first?.outcome === 'allowed') return first;
  const routes = await ask().catch((error: Error) => error);
  if (routes instanceof Error) {
    // The server's own answer or complaint says more, if it settles the matter.
    const result = first ?? (await plain());
    if (result.outcome === 'allowed') return result;
    throw routes instanceof Broken ? routes : new Broken(routes.message);
  }

  const shutDoors = new Set<string>();
  let [refusal, noVerdict]: (Result | undefined)[] = [];
  for (const route of inOrder(routes, expected === 'allowed')) {
    const { action } = route;
    if (shutDoors.has(doorOf(action))) continue;
    if (await needsNewcomer(world, route, noVerdict !== undefined)) continue;
    const result = await attempt(action);
    checkAgreement(world, route, result);
    if (result.outcome === 'allowed') {
      if (!action.way?.isHollow || expected === 'refused') return result;
      throw new WrongVerdict(`The attempt is neither allowed nor refused, as ${HOLLOW}.`);
    }
    // A later step will examine what a hook said. It can pass for no refusal.
    if (result.outcome === 'declined' && expected === undefined) return result;
    if (result.outcome !== 'refused') noVerdict ??= result;
    else if (!refusal || !action.way?.words) refusal = result;
    // If the server never looked at the ref, no other ref or commit can differ.
    if (isMove(action.name) && !result.reachedRef) shutDoors.add(doorOf(action));
  }
  if (!first) return noVerdict ?? refusal ?? plain();
  const isHollow = routes.some(({ action, verdict }) => action.way?.isHollow && verdict.allowed);
  return isHollow
    ? { ...first, way: [first.way, `and ${HOLLOW}`].filter(Boolean).join(', ') }
    : first;
}

/** Those that may be open, and then a shut one of each form. The plainest is last, as reports quote the last. */
function inOrder(routes: Route[], onlyOpen: boolean): Route[] {
  const isHollow = ({ action }: Route): boolean => action.way?.isHollow === true;
  const open = routes.filter(({ verdict }) => verdict.allowed);
  const doubted = routes.filter(({ verdict }) => !verdict.allowed && verdict.doubt);
  const real = [...open, ...doubted].filter((route) => !isHollow(route));
  if (onlyOpen) return real;
  const shut = routes.filter(({ verdict }) => !verdict.allowed && !verdict.doubt);
  const firsts = uniqueBy(shut, ({ verdict }) => verdict.form ?? verdict.decidedBy);
  return [...real, ...[...open, ...doubted].filter(isHollow), ...firsts.reverse()];
}

const doorOf = ({ way }: Action): string => `${way?.as} ${way?.keyTag}`;

/** A route under the name of a user to come cannot be tried. If it is open, it rules out a "can't". */
async function needsNewcomer(
  world: AclWorld,
  { action, verdict }: Route,
  hasFailed: boolean,
): Promise<boolean> {
  if (!action.way?.as) return false;
  const newcomer = (await world.site()).peopleToCome().find(({ name }) => name === action.way?.as);
  if (!newcomer || !verdict.allowed || hasFailed || world.expected === 'allowed')
    return newcomer !== undefined;
  throw new Broken(
    `The rules let ${world.actor} do it as ${newcomer.toCome} (${verdict.decidedBy}). To try that, give a sandbox such a user.`,
  );
}

/** What was not tried rests on the model, so the model must be right about what was. */
function checkAgreement(world: AclWorld, { verdict }: Route, result: Result): void {
  const isContrary = verdict.allowed
    ? result.outcome === 'refused' && !result.decidedBy
    : result.outcome === 'allowed' && world.expected === 'refused';
  if (!isContrary || verdict.doubt) return;
  throw new Broken(
    world.names.plain(
      quoting(
        `${world.actor} tried it${result.way ? ` ${result.way}` : ''}, and the server ${result.outcome} it. Its rules, as the suite reads them, do not (${verdict.decidedBy}), so nothing can be proved. Check that the server runs the rules in ${world.server.adminRepository}, and no others.`,
        result.said,
      ),
    ),
  );
}
