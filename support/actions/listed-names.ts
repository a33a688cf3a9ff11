// A Gitano group can list a name that has no account, and loses it when an account of that name goes.

import pMap from 'p-map';
import { isTestName } from '../cleanup/suffix';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import type { Known } from '../run/target';
import type { AclWorld } from '../world';

type Listed = NonNullable<Known['members']>;

/** Throws Broken if cleanup of this user or group would change one of the site's groups. */
export async function checkUnlisted(world: AclWorld, kind: Kind, name: string): Promise<void> {
  const { target, server, admin } = world;
  if (!target.isShared || !target.kind.hasCommands || world.ledger.stateOf(kind, name)) return;
  const real = world.names[kind](name);
  if (isTestName(real)) return;
  const listed = (target.known.members ??= await readGroups(world));
  const group = listed.find(({ names }) => names.includes(real))?.group;
  // One that exists is a clash, which the ledger reports.
  if (!group || (await server.exists(admin, kind, real))) return;
  throw new Broken(
    `The site's group ${group} lists ${real}, so a test ${kind} of that name would get its rights, and cleanup would change it. Choose another name, or take ${real} out of the group.`,
  );
}

async function readGroups({ server, admin }: AclWorld): Promise<Listed> {
  const groups = (await server.list(admin, 'group')).names.filter((name) => !isTestName(name));
  const read = async (group: string): Promise<Listed[number]> => ({
    group,
    names: (await server.members(admin, group)).names,
  });
  return pMap(groups, read, { concurrency: 4 });
}
