// A public door says the same of a hidden repository as of a wrong URL or a stale cache. So a shut
// door counts only when a control shows that the same door lets a public repository through.
import { setTimeout as sleep } from 'node:timers/promises';
import { Cgit } from '../clients/cgit';
import { publicRemote } from '../clients/remote';
import { Broken, Unchecked, WrongVerdict } from '../errors';
import { uniqueSuffix } from '../cleanup/suffix';
import { ADMIN } from '../scenario/people';
import type { Door } from '../run/target';
import { perScenario, type AclWorld } from '../world';
import { set } from './repositories';
import { pushRules } from './rules';
import { create } from './lifecycle';

const OPEN_TO_ALL = 'allow "A control" [operation exact read] [user exact gitano/anonymous]';
const POLL_MS = 500;
const CURE = {
  git: "Check ACL_GIT_URL, and git daemon's --base-path.",
  http: 'Check ACL_HTTP_URL.',
  cgit: 'Check ACL_CGIT_URL. If cgit caches its list of repositories, set cache-scanrc-ttl=0 or raise ACL_TIMEOUT above it.',
};

const stateOf = perScenario(() => ({
  /** `door repository`, for each that is known to have been open. */
  open: new Set<string>(),
  twin: undefined as { name: string; epoch: number } | undefined,
}));

/** Whether the door was open for this repository when it was last tried. */
export function wasOpen(world: AclWorld, door: Door, name: string): boolean {
  return stateOf(world).open.has(`${door} ${name}`);
}

export function noteDoor(world: AclWorld, door: Door, name: string, isOpen: boolean): void {
  stateOf(world).open[isOpen ? 'add' : 'delete'](`${door} ${name}`);
}

/** Throws Broken unless the door opens for a public twin. For cgit, the twin is newer than any change. */
export async function checkControl(world: AclWorld, door: Door): Promise<void> {
  const state = stateOf(world);
  if (!state.twin || (door === 'cgit' && state.twin.epoch !== world.epoch)) {
    state.twin = { name: `control${uniqueSuffix()}`, epoch: world.epoch };
    await create(world, ADMIN, 'repository', state.twin.name);
  }
  const { name } = state.twin;
  const isOpen = (): Promise<boolean> => opens(world, door, world.ledger.own('repository', name));
  if (await isOpen()) return;
  // Each policy has its own way to make a repository public.
  for (const publish of [
    () => set(world, ADMIN, name, 'public', 'yes'),
    () => pushRules(world, ADMIN, name, OPEN_TO_ALL),
  ]) {
    await publish().catch((error: unknown) => {
      if (!(error instanceof Unchecked || error instanceof WrongVerdict)) throw error;
    });
    if (await isOpen()) return;
  }
  const patience = door === 'cgit' && !world.target.sandbox ? world.session.seconds * 1000 : 0;
  for (let waited = 0; waited < patience; waited += POLL_MS) {
    await sleep(POLL_MS);
    if (await isOpen()) return;
  }
  const [Kind, headline] =
    world.expected === 'allowed'
      ? [WrongVerdict, 'serves neither this repository nor a new public one']
      : [Broken, 'does not serve a new public repository either, so its refusals prove nothing'];
  throw new Kind(`${world.door(door)} ${headline}. ${CURE[door]}`);
}

async function opens(world: AclWorld, door: Door, repository: string): Promise<boolean> {
  if (door === 'cgit') {
    const { listed, openAt } = await new Cgit(world.door(door), world.session).view(repository);
    return listed && openAt.length > 0;
  }
  const remote = publicRemote(world.session, `${world.door(door)}/${repository}.git`);
  return (
    (await remote.run('upload-pack', world.folder(), ['ls-remote', remote.url])).outcome ===
    'allowed'
  );
}
