import { markFor } from '../clients/mark';
import type { Answer } from '../clients/server';
import { PREPARER, type Actor } from '../scenario/actor';
import { needed, readBack, type Result } from '../scenario/attempt';
import type { AclWorld } from '../world';
import { command, lookUp } from './gitano-commands';
import { ensure, prepare } from './lifecycle';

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

export async function describeGroup(world: AclWorld, actor: Actor, group: string): Promise<Result> {
  const real = world.ledger.own('group', group);
  const mark = markFor('group', real);
  const answer = await command(world, actor, ['group', 'description', real, mark]);
  const shown = await lookUp(world, ['group', 'show', real]);
  return readBack(answer, shown.includes(mark), `"group show ${real}" shows ${mark}`);
}

/** Has the admin create a user, and put them in groups, which are created where they are new. */
export async function provide(world: AclWorld, user: string, groups: string[]): Promise<void> {
  const state = world.ledger.stateOf('user', user);
  const isNew = state !== 'site' && (state !== 'present' || groups.length === 0);
  if (isNew) await prepare(world, 'user', user);
  for (const group of new Set(groups)) {
    if (!world.ledger.stateOf('group', group)) await prepare(world, 'group', group);
    else if (!isNew && (await isMember(world, user, group))) continue;
    await addMember(world, user, group);
  }
}

export async function putInGroup(world: AclWorld, user: string, group: string): Promise<void> {
  await ensure(world, 'user', user);
  await ensure(world, 'group', group);
  await addMember(world, user, group);
}

async function addMember(world: AclWorld, user: string, group: string): Promise<void> {
  const answer = await setMembership(world, PREPARER, 'join', user, group);
  needed(answer, `add user ${user} to group ${group}`);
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
