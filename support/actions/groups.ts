import { markFor } from '../clients/mark';
import type { Answer } from '../clients/server';
import { PREPARER, type Actor } from '../scenario/actor';
import { needed, readBack, type Result } from '../scenario/attempt';
import type { AclWorld } from '../world';
import { command, leaveMark } from './gitano-commands';
import { create } from './lifecycle';

/** A site's own group can be joined and left. Only the scenario's users ever are its new members. */
export async function setMembership(
  world: AclWorld,
  actor: Actor,
  verb: 'join' | 'leave',
  user: string,
  group: string,
): Promise<Result> {
  const membership = {
    kind: 'membership',
    name: world.ledger.own('user', user),
    group: joinable(world, group),
  } as const;
  const isSites = world.ledger.stateOf('group', group) === 'site';
  const caller = await world.sshOf(actor);
  if (isSites) world.ledger.remember(membership);
  return changeMember(world, actor, membership.group, membership.name, verb === 'join', () =>
    world.server[verb](caller, membership.group, membership.name),
  );
}

export async function setSubgroup(
  world: AclWorld,
  actor: Actor,
  verb: 'addgroup' | 'delgroup',
  child: string,
  parent: string,
): Promise<Result> {
  const [inner, outer] = [world.ledger.own('group', child), world.ledger.own('group', parent)];
  return changeMember(world, actor, outer, inner, verb === 'addgroup', () =>
    command(world, actor, ['group', verb, outer, inner]),
  );
}

export async function showGroup(world: AclWorld, actor: Actor, group: string): Promise<Result> {
  return world.server.members(await world.sshOf(actor), world.ledger.known('group', group));
}

export function describeGroup(world: AclWorld, actor: Actor, group: string): Promise<Result> {
  const real = world.ledger.own('group', group);
  const mark = markFor('group', real);
  return leaveMark(
    world,
    actor,
    ['group', 'description', real, mark],
    ['group', 'show', real],
    mark,
  );
}

/** Has the admin create a user, and put them in groups, which are created where they are new. */
export async function provide(world: AclWorld, user: string, groups: string[]): Promise<void> {
  const state = world.ledger.stateOf('user', user);
  const isNew = state !== 'site' && (state !== 'present' || groups.length === 0);
  if (isNew) needed(await create(world, PREPARER, 'user', user), `create user ${user}`);
  for (const group of new Set(groups)) {
    if (!world.ledger.stateOf('group', group))
      needed(await create(world, PREPARER, 'group', group), `create group ${group}`);
    else if (!isNew && (await isMember(world, user, group))) continue;
    needed(
      await setMembership(world, PREPARER, 'join', user, group),
      `add user ${user} to group ${group}`,
    );
  }
}

async function isMember(
  { server, admin, ledger }: AclWorld,
  user: string,
  group: string,
): Promise<boolean> {
  const { names } = await server.members(admin, ledger.known('group', group));
  return names.includes(ledger.known('user', user));
}

function joinable({ ledger }: AclWorld, group: string): string {
  return ledger.stateOf('group', group) === 'site' && group !== 'gitano-admin'
    ? ledger.known('group', group)
    : ledger.own('group', group);
}

/** An allowed command must leave the member where it says, and a refused one where they were. */
async function changeMember(
  world: AclWorld,
  actor: Actor,
  group: string,
  member: string,
  wanted: boolean,
  send: () => Promise<Answer>,
): Promise<Result> {
  const isListed = async (): Promise<boolean> =>
    needed(await world.server.members(world.admin, group), `show group ${group}`).names.includes(
      member,
    );
  const wasIn = actor.isPreparing ? !wanted : await isListed();
  const answer = await send();
  const isIn = await isListed();
  world.changeScene();
  world.ledger.settleMember(group, member, isIn);
  const happened = answer.outcome === 'allowed' ? isIn === wanted : isIn !== wasIn;
  return readBack(answer, happened, `${member} is now ${wanted ? 'in' : 'out of'} ${group}`);
}
