// Reaching a repository over ssh.

import { formatOf, refsIn } from '../../lib/system/git-directory';
import type { Clone } from '../clients/clone';
import { readPushableRefs, type Advertised, type Refs } from '../clients/refs';
import { read, sshRemote, type Remote } from '../clients/remote';
import { Broken, ReadOnly } from '../errors';
import { PREPARER, type Actor } from '../scenario/actor';
import { needed, type Result } from '../scenario/attempt';
import type { AclWorld } from '../world';

/** Runs `use` against a repository, under its own name unless `path` spells it another way. */
export async function overSsh(
  world: AclWorld,
  actor: Actor,
  { name, path }: { name: string; path?: string },
  use: (remote: Remote) => Promise<Result>,
): Promise<Result> {
  const repository = world.ledger.known('repository', name);
  const remote = sshRemote(world.server, await world.sshOf(actor), path ?? repository);
  const { outcome, said, reachedRef, decidedBy } = await use(remote).catch(
    async (error: unknown): Promise<Result> => {
      // A read-only run does not ask for a repository that the administrator's list lacks, as that
      // might create it. Its absence from the list counts as a refusal.
      if (!(error instanceof ReadOnly) || path) throw error;
      if ((await world.server.rightsOf(world.admin)).has(repository)) throw error;
      return { outcome: 'refused', said: `The server does not list ${name} for ${actor.who}.` };
    },
  );
  const mayBeAbsent = path !== undefined || world.ledger.stateOf('repository', name) === 'gone';
  return {
    outcome: outcome === 'absent' && mayBeAbsent ? 'refused' : outcome,
    said,
    repository,
    reachedRef,
    decidedBy,
  };
}

/** Where a sandbox keeps a repository. */
export const directoryOf = ({ target, ledger }: AclWorld, name: string): string | undefined =>
  target.directoryOf(ledger.known('repository', name));

/** A repository's refs as a push would meet them, and its format. One look serves until the scene changes. */
export async function stateOf(world: AclWorld, name: string): Promise<Advertised> {
  const last = world.memory.lastRefs.get(name);
  return last?.epoch === world.epoch ? last.state : readState(world, name);
}

/** Always read afresh. */
export async function refsOf(world: AclWorld, name: string): Promise<Refs> {
  return new Map((await readState(world, name)).refs);
}

async function readState(world: AclWorld, name: string): Promise<Advertised> {
  const directory = directoryOf(world, name);
  if (directory)
    return { outcome: 'allowed', said: '', refs: refsIn(directory), format: formatOf(directory) };
  const repository = world.ledger.known('repository', name);
  const state = needed(
    await readPushableRefs(world.server, world.admin, repository),
    `read ${name}`,
  );
  // The admin repository also moves when a user is given a key.
  if (repository !== world.server.adminRepository)
    world.memory.lastRefs.set(name, { epoch: world.epoch, state });
  return state;
}

export async function fetchAsAdmin(
  world: AclWorld,
  into: Clone,
  name: string,
  ref: string,
): Promise<void> {
  const fetched = await overSsh(world, PREPARER, { name }, (remote) =>
    read(remote, 'upload-pack', into.directory, ['fetch', '--quiet', '--no-tags', remote.url, ref]),
  ).catch((error: Error) => {
    if (!error.message.includes("couldn't find remote ref")) throw error;
    throw new Broken(
      `The server hides ${ref} of ${name} from readers (uploadpack.hideRefs), so the suite cannot build on it. Unhide it, or use another ref.`,
    );
  });
  needed(fetched, `fetch ${ref} of ${name}`);
}
