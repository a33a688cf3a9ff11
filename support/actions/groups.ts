import { needed, readBack } from '../scenario/attempt';
import type { Answer } from '../clients/server';
import { markFor } from '../clients/mark';
import { ADMIN } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { command, leaveMark } from './gitano-commands';
import { create } from './lifecycle';

/** A site's own group can be joined and left. Only the scenario's users ever are its new members. */
export async function setMembership(
  world: AclWorld,
  who: string,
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
  const caller = await world.people.ssh(who);
  if (isSites) world.ledger.remember(membership);
  const answer = await world.server[verb](caller, membership.group, membership.name);
  return checkMember(world, answer, membership.group, membership.name, verb === 'join');
}

export async function setSubgroup(
  world: AclWorld,
  who: string,
  verb: 'addgroup' | 'delgroup',
  child: string,
  parent: string,
): Promise<Result> {
  const [inner, outer] = [world.ledger.own('group', child), world.ledger.own('group', parent)];
  return checkMember(
    world,
    await command(world, who, ['group', verb, outer, inner]),
    outer,
    inner,
    verb === 'addgroup',
  );
}

export function describeGroup(world: AclWorld, who: string, group: string): Promise<Result> {
  const real = world.ledger.own('group', group);
  const mark = markFor('group', real);
  return leaveMark(world, who, ['group', 'description', real, mark], ['group', 'show', real], mark);
}

/** Has the admin create a user, and put them in groups, which are created where they are new. */
export async function provide(world: AclWorld, user: string, groups: string[]): Promise<void> {
  const state = world.ledger.stateOf('user', user);
  const isNew = state !== 'site' && (state !== 'present' || groups.length === 0);
  if (isNew) needed(await create(world, ADMIN, 'user', user), `create user ${user}`);
  for (const group of new Set(groups)) {
    if (!world.ledger.stateOf('group', group))
      needed(await create(world, ADMIN, 'group', group), `create group ${group}`);
    else if (!isNew && (await isMember(world, user, group))) continue;
    needed(
      await setMembership(world, ADMIN, 'join', user, group),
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

async function checkMember(
  world: AclWorld,
  answer: Answer,
  group: string,
  member: string,
  wanted: boolean,
): Promise<Result> {
  const { names } = needed(await world.server.members(world.admin, group), `show group ${group}`);
  world.changeScene();
  world.ledger.settleMember(group, member, names.includes(member));
  return readBack(
    answer,
    names.includes(member) === wanted,
    `${member} is ${wanted ? 'in' : 'out of'} ${group}`,
  );
}
