// Reaching a repository with no account, over git:// or HTTP.
import { publicRemote, type Remote } from '../clients/remote';
import type { Answer } from '../clients/server';
import type { AclWorld, Result } from '../world';
import { checkControl, noteDoor, wasOpen } from './open-door-check';

/** Runs `use` against a repository, under its own name unless `path` spells it another way. */
export async function asPublic(
  world: AclWorld,
  { door, name, path }: { door: 'git' | 'http'; name: string; path?: string },
  use: (remote: Remote) => Promise<Answer>,
): Promise<Result> {
  const repository = world.ledger.known('repository', name);
  const { outcome, said } = await use(
    publicRemote(world.session, `${world.door(door)}/${path ?? `${repository}.git`}`),
  );
  const isOpen = outcome === 'allowed';
  if (!isOpen && !wasOpen(world, door, name) && world.expected !== 'allowed')
    await checkControl(world, door);
  noteDoor(world, door, name, isOpen);
  return { outcome, said, repository, anonymous: true };
}
