// The site's own users. On a live server the suite has no key of theirs, and asks the server about them.

import pMap from 'p-map';
import { isMove, type Request } from '../../lib/model/action';
import { ruleWords } from '../../lib/model/action-words';
import { ask } from '../../lib/model/ask';
import { cached } from '../../lib/model/lists';
import { NO_SUCH_ACTION, PUBLIC, type Verdict } from '../../lib/model/question';
import { didYouMean } from '../../lib/model/suggest';
import type { Rights } from '../clients/server';
import { Broken, ReadOnly, Unchecked } from '../errors';
import { ADMIN } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import { userName } from '../scenario/names';
import type { AclWorld } from '../world';

export async function adoptUser(world: AclWorld, user: string): Promise<void> {
  if (user === ADMIN || user === PUBLIC)
    throw new Broken(
      `In a step, admin is whoever runs the suite and anonymous is the public, so ${user} cannot name another user. The site's own ${user} is written site:${user}.`,
    );
  const users = await world.target.users(world.admin);
  const real = userName(user);
  if (!users.includes(real))
    throw new Broken(`The site has no user called ${real}${didYouMean(real, users) || '.'}`);
  world.ledger.adopt('user', user, real);
}

/** Skips the scenario once the user has left, or has other groups. */
export async function skipIfMoved(world: AclWorld, user: string, groups: string): Promise<void> {
  const set = /^just (@\S+(?:(?:, | and )@\S+)*)$|^no group$/.exec(groups);
  if (!set) throw new Broken(`"${groups}" names no groups. Write "just @a and @b", or "no group".`);
  const person = (await world.site()).people.find(({ name }) => name === userName(user));
  const named = set[1]?.split(/, | and /).map((group) => group.slice(1)) ?? [];
  if (person?.groups.toSorted().join() !== named.sort().join())
    throw new Unchecked(`${user} has left, or is in other groups`);
}

export function rightsOf(world: AclWorld, user: string): Promise<Rights> {
  const known =
    world.target.known.rights ?? world.memory.rights ?? new Map<string, Promise<Rights>>();
  const rights = cached(known, user, () => world.server.rightsOf(world.admin, user));
  rights.catch(() => known.delete(user));
  return rights;
}

/**
 * Stands in for a request of a real user, by asking the server about them. Gives undefined for one
 * that it cannot be asked about.
 */
export async function askInstead(
  world: AclWorld,
  user: string,
  name: string,
  request: Request,
): Promise<Result | undefined> {
  const known = world.target.worksOut(request.name) && (await workOut(world, user, name, request));
  if (known) return known;
  if (request.name === 'read' || request.name === 'see')
    return askAbout(world, user, name, request.name);
  if (request.name !== 'start-push' && !isMove(request.name)) return undefined;
  // Someone who cannot start a push moves no ref.
  const result = await askAbout(world, user, name, 'write');
  if (request.name === 'start-push' || result.outcome !== 'allowed') return result;
  if (world.target.settings.readOnly) throw new ReadOnly();
  throw new Broken(
    `${user} can start a push to ${name}, and a live server does not say which refs a real user may move. Tag the scenario @sandbox to act as them.`,
  );
}

/** Undefined if the rules allow it, but something that is not understood could still refuse it. */
async function workOut(
  world: AclWorld,
  user: string,
  name: string,
  request: Request,
): Promise<Result | undefined> {
  const repository = world.ledger.known('repository', name);
  const requests: Request[] =
    request.name === 'see' ? [{ name: 'read' }, { name: 'start-push' }] : [request];
  const steps = await pMap(requests, (one) => world.model.step(user, { request: one, repository }));
  const site = await world.target.model();
  const direct = await site.confirm(steps);
  // A server with no command for it may take a push to its admin repository instead.
  const questions = steps.map((step) => ({ ...step, action: step.request }));
  const [push] = direct[0] === NO_SUCH_ACTION ? await ask(site, questions) : [];
  const verdicts = push ? [push.verdict] : direct;
  const verdict = (verdicts.find(({ allowed }) => allowed) ?? verdicts[0]) as Verdict;
  if (verdict.allowed && (verdict.doubt ?? push?.isHollow)) return undefined;
  const outcome = verdict.allowed ? 'allowed' : 'refused';
  return {
    outcome,
    said: `Worked out from the rules in force: ${outcome} by ${ruleWords(verdict)}`,
    repository,
  };
}

/** To `see` a repository is to have it in one's list, which either right brings about. */
async function askAbout(
  world: AclWorld,
  user: string,
  name: string,
  right: 'read' | 'write' | 'see',
): Promise<Result> {
  const repository = world.ledger.known('repository', name);
  const operations = right === 'see' ? (['read', 'write'] as const) : [right];
  for (const operation of operations) {
    const request: Request = { name: operation === 'read' ? operation : 'start-push' };
    await world.ruleReader.checkAsking(user, { request, repository });
  }
  const rights = (await rightsOf(world, userName(user))).get(repository);
  const may = operations.some((operation) => rights?.[operation]);
  return {
    outcome: may ? 'allowed' : 'refused',
    said: `Asked about ${user}, the server says that they may ${may ? '' : 'not '}${right} ${name}.`,
    repository,
  };
}
