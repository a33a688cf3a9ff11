// With ACL_EXACT_NAMES, a scenario's names may be ones that a live server has a use for already.

import pMap from 'p-map';
import { isTestName } from '../cleanup/suffix';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import type { Ssh } from '../ssh/ssh';
import type { Known, Reached } from './target';

type Listed = NonNullable<Known['members']>;

/** Throws Broken if making this, or removing it again, would change something of the site's. */
export async function checkNameIsFree(
  target: Reached,
  admin: Ssh,
  kind: Kind,
  name: string,
): Promise<void> {
  if (!target.settings.exactNames) return;
  if (await target.server.exists(admin, kind, name))
    throw new Broken(
      `The ${kind} ${name} already exists on the server, and was left alone. Choose another name, or unset ACL_EXACT_NAMES.`,
    );
  if (kind === 'repository' || !target.kind.prunesGroups || isTestName(name)) return;
  const listed = (target.known.members ??= await readGroups(target, admin));
  const group = listed.find(({ names }) => names.includes(name))?.group;
  if (group)
    throw new Broken(
      `The site's group ${group} lists ${name}, so a test ${kind} of that name would get its rights, and cleanup would change it. Choose another name, or take ${name} out of the group.`,
    );
}

async function readGroups({ server }: Reached, admin: Ssh): Promise<Listed> {
  const groups = (await server.list(admin, 'group')).names.filter((name) => !isTestName(name));
  const read = async (group: string): Promise<Listed[number]> => ({
    group,
    names: (await server.members(admin, group)).names,
  });
  return pMap(groups, read, { concurrency: 4 });
}
