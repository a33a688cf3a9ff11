// Nothing is created on a live server until it is known that it can be removed again.
import { PendingRemovals } from '../cleanup/pending';
import { uniqueSuffix } from '../cleanup/suffix';
import type { Kind, Probe } from '../clients/server';
import { Broken, ReadOnly } from '../errors';
import { driftObstacles } from './drift';
import { isWorker } from './scratch';
import { adminOf, hostKeyOf, type Target } from './target';

/** The kinds that passed the first check, for the run's workers. */
const INHERITED = 'GITANO_ACL_READY';
const REFUSED_TO_CREATE = 'GITANO_ACL_NO_AUTO_CREATE';

/** Whether a check has seen that the server creates no repository that it is only asked for. */
export const createsNothingOnAccess = (target: Target): boolean =>
  process.env[REFUSED_TO_CREATE] === target.identity;

const checks = new WeakMap<Target, Map<Kind, Promise<unknown>>>();

/** Throws Broken with all that the site must change for these kinds. Otherwise gives any notes. */
export async function checkReadiness(target: Target, kinds: Kind[]): Promise<string[]> {
  if (target.sandbox || target.settings.readOnly) return [];
  const check = examine(target, kinds);
  const known = checks.get(target) ?? new Map<Kind, Promise<unknown>>();
  checks.set(target, known);
  for (const kind of kinds) known.set(kind, check);
  const notes = await check;
  if (!isWorker) process.env[INHERITED] = kinds.join();
  return notes;
}

/** For just before a step creates something. After the first check, it asks the server nothing. */
export async function checkCanCreate(target: Target, kind: Kind): Promise<void> {
  // The guard would stop the command too, but only after its undo had gone into the journal.
  if (target.settings.readOnly) throw new ReadOnly();
  if (isWorker && process.env[INHERITED]?.split(',').includes(kind)) await identify(target);
  else await (checks.get(target)?.get(kind) ?? checkReadiness(target, [kind]));
}

async function identify(target: Target): Promise<void> {
  if (target.journal) target.journal.header.hostKey ??= await hostKeyOf(target);
}

async function examine(target: Target, kinds: Kind[]): Promise<string[]> {
  await identify(target);
  const { server, journal } = target;
  const admin = adminOf(target);
  const pending = new PendingRemovals(server, journal);
  const probe: Probe = {
    unused: `aclprobe${uniqueSuffix()}`,
    reserve: (name) => pending.add({ kind: 'repository', name }),
    drift: () => driftObstacles(target),
  };
  const { obstacles, notes, hasRefusedToCreate } = await server
    .readiness(admin, kinds, probe)
    .finally(() => pending.remove(admin));
  if (hasRefusedToCreate) process.env[REFUSED_TO_CREATE] = target.identity;
  if (obstacles.length === 0) return notes;
  const list = obstacles.map((obstacle) => `- ${obstacle}`);
  throw new Broken(['These features need changes to the site:', ...list, ...notes].join('\n'));
}
