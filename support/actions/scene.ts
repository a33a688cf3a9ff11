// What the admin prepares before anybody tries anything.

import type { Kind } from '../clients/server';
import { PREPARER } from '../scenario/actor';
import { needed } from '../scenario/attempt';
import type { AclWorld } from '../world';
import { setMembership } from './groups';
import { create } from './lifecycle';

/** Creates something, unless the site or the scenario has it already. */
export async function ensure(world: AclWorld, kind: Kind, name: string): Promise<void> {
  const state = world.ledger.stateOf(kind, name);
  if (state !== 'site' && state !== 'present')
    needed(await create(world, PREPARER, kind, name), `create ${kind} ${name}`);
}

export async function putInGroup(world: AclWorld, user: string, group: string): Promise<void> {
  await ensure(world, 'user', user);
  await ensure(world, 'group', group);
  needed(
    await setMembership(world, PREPARER, 'join', user, group),
    `add user ${user} to group ${group}`,
  );
}
