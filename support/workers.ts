import { DEFAULT_POLICY } from './policies';
import type { Settings } from './settings';
import { adminOf, targetFor } from './target';

/** A worker takes most of a second to start, which pays only when commands are mostly waiting. */
const SLOW_COMMAND_MS = 75;
const WORKERS = 4;

/** How many workers to use unless `--parallel` says otherwise. Throws Broken if the server is out of reach. */
export async function workersFor({ address, exactNames }: Settings): Promise<number> {
  if (!address || exactNames) return 0;
  const target = await targetFor(DEFAULT_POLICY);
  const admin = adminOf(target);
  await admin.connect();
  const began = performance.now();
  await target.server.whoami(admin);
  return target.server.suitsWorkers && performance.now() - began > SLOW_COMMAND_MS ? WORKERS : 0;
}
