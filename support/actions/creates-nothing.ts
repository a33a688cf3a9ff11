// Gitolite may create a wild repository when it is only asked for one, and no journal would have it.

import { posix } from 'node:path';
import { Unchecked } from '../errors';
import { createsNothingOnAccess } from '../run/readiness';
import { effectOfUrl } from '../run/url-effect';
import type { AclWorld } from '../world';

const WOULD_CREATE =
  "they ask for a name or a command with which the server might create a repository. A name is tried once the run has created repositories, and so has seen 'no-auto-create' at work";

/** A read-only run has its own guard, and a sandbox is thrown away. */
const isAtRisk = ({ target }: AclWorld): boolean =>
  target.kind.createsOnAccess && target.isShared && !target.settings.readOnly;

/** Skips the scenario, unless it is safe to ask the server for this path of a repository. */
export async function checkPathCreatesNothing(world: AclWorld, path: string): Promise<void> {
  if (!isAtRisk(world) || createsNothingOnAccess(world.target)) return;
  const name = posix.normalize(`/${path}`).replace(/^\/|(\.git)?\/?$/g, '');
  const site = await world.site();
  const plain = world.names.plain(name);
  const isOurs =
    world.ledger.stateOf('repository', plain) === 'present' &&
    world.ledger.known('repository', plain) === name;
  if (!isOurs && !site.repositories.some((one) => one.name === name))
    throw new Unchecked(WOULD_CREATE);
}

export async function checkUrlCreatesNothing(world: AclWorld, url: string): Promise<void> {
  if (!isAtRisk(world)) return;
  const { isCommand, opens } = effectOfUrl(url, world.target.settings);
  if (isCommand) throw new Unchecked(WOULD_CREATE);
  if (opens) await checkPathCreatesNothing(world, opens);
}
