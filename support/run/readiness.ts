// Nothing is created on a live server until it is known that it can be removed again.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../../lib/system/files';
import { PendingRemovals } from '../cleanup/pending';
import { uniqueSuffix } from '../cleanup/suffix';
import type { Kind, Probe } from '../clients/server';
import { Broken, ReadOnly } from '../errors';
import { driftObstacles } from './drift';
import { isWorker, scratchFolder } from './scratch';
import { adminOf, hostKeyOf, type Target } from './target';

/** The kinds that passed the first check, for the run's workers. */
const record = (): string => join(scratchFolder(), 'ready-kinds');
/** The server that a check has seen to create no repository which it is only asked for. */
const refusal = (): string => join(scratchFolder(), 'refused-to-create');

export const createsNothingOnAccess = ({ identity }: Target): boolean =>
  existsSync(refusal()) && readFileSync(refusal(), 'utf8') === identity;

/** Throws Broken with all that the site must change for these kinds. Otherwise gives any notes. */
export async function checkReadiness(target: Target, kinds: Kind[]): Promise<string[]> {
  const check = examine(target, kinds);
  for (const kind of kinds) target.known.readiness.set(kind, check);
  const notes = await check;
  if (!isWorker) writeWhole(record(), kinds.join());
  return notes;
}

/** For just before a step creates something. After the first check, it asks the server nothing. */
export async function checkCanCreate(target: Target, kind: Kind): Promise<void> {
  // The guard would stop the command too, but only after its undo had gone into the journal.
  if (target.settings.readOnly) throw new ReadOnly();
  const ready = isWorker && existsSync(record()) ? readFileSync(record(), 'utf8').split(',') : [];
  if (ready.includes(kind)) await identify(target);
  else await (target.known.readiness.get(kind) ?? checkReadiness(target, [kind]));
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
  if (hasRefusedToCreate) writeWhole(refusal(), target.identity);
  if (obstacles.length === 0) return notes;
  const list = obstacles.map((obstacle) => `- ${obstacle}`);
  throw new Broken(['These features need changes to the site:', ...list, ...notes].join('\n'));
}
