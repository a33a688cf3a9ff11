import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { checkTarget } from './first-check';
import { DEFAULT_POLICY } from './policies';
import type { Settings } from './settings';
import { adminOf, targetFor } from './target';

/** A worker takes most of a second to start, which pays only when commands are mostly waiting. */
const SLOW_COMMAND_MS = 45;
const WORKERS = 4;
const LIBRARIES = ['ssh2', 'undici', 'chai'];

/** How many workers to use unless `--parallel` says otherwise. Throws Broken if the server is out of reach. */
export async function workersFor({ address, exactNames }: Settings): Promise<number> {
  if (!address || exactNames) return 0;
  const target = await targetFor(DEFAULT_POLICY);
  const admin = adminOf(target);
  // Loading these is most of start-up, and costs nothing while OpenSSH shakes hands.
  await Promise.all([
    admin.connect(),
    setImmediate().then(() => LIBRARIES.map((name): unknown => createRequire(__filename)(name))),
  ]);
  const began = performance.now();
  await target.server.whoami(admin);
  const isSlow = performance.now() - began > SLOW_COMMAND_MS;
  // It overlaps the loading of the steps. The plugin waits for it, and reports a failure.
  checkTarget(target).catch(() => undefined);
  return target.server.suitsWorkers && isSlow ? WORKERS : 0;
}
