// On Gitolite each change to users and groups is a slow push. So a run of steps that only set the
// scene shares one, which the last of them sends. Any other step finds the server up to date.
import type { PickleStep } from '@cucumber/messages';
import { needed } from '../scenario/attempt';
import { KEY_TAG } from '../scenario/people';
import type { AclWorld } from '../world';

const SETS_THE_SCENE = [
  /^an? (user|group|repository|ssh key for) (called |named )?\S+( in group \S+)?$/,
  /^\S+ is in group \S+$|^these people:$|^the site (group|repository) \S+$/,
  /^admin (creates (user|group|repository) \S+|adds user \S+ to group \S+)$/,
];

const setsTheScene = (step?: PickleStep): boolean =>
  SETS_THE_SCENE.some((phrase) => phrase.test(step?.text ?? ''));

export function holdChanges(world: AclWorld, step: PickleStep): void {
  if (!world.server?.batch || !setsTheScene(step)) return;
  world.server.batch.hold(world.admin);
  world.memory.isHolding = true;
}

export async function sendChanges(world: AclWorld, next?: PickleStep): Promise<void> {
  const { server, admin } = world;
  if (!server?.batch || !world.memory.isHolding || setsTheScene(next)) return;
  world.memory.isHolding = false;
  needed(await server.batch.release(admin), 'push the users and groups of the steps so far');
}

/** Gives a new user their key. While it is held back, nobody tries to log in with it. */
export async function enrol(world: AclWorld, name: string): Promise<void> {
  const { people, server, ledger } = world;
  if (!world.memory.isHolding) return people.enrol(name);
  await server.addKey(world.admin, ledger.known('user', name), KEY_TAG, people.keyOf(name).public);
  people.restore(name);
}
