import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { atExit } from '../../lib/system/exit';
import { removeFolder } from '../../lib/system/folders';

export const SCRATCH_PREFIX = 'gitano-acl-run-';
const INHERITED = 'GITANO_ACL_SCRATCH';

/** Cucumber 12's workers are processes, and 13's are threads. */
export const isWorker =
  process.env.CUCUMBER_WORKER_ID !== undefined && (process.send !== undefined || !isMainThread);
let scratch = isWorker ? process.env[INHERITED] : undefined;

/**
 * The run's private folder, which its workers share, and which goes when its first process does.
 * A thread is ended with no exit event, so whatever a worker puts on disk belongs in here.
 */
export function scratchFolder(): string {
  if (scratch) return scratch;
  const folder = mkdtempSync(join(tmpdir(), SCRATCH_PREFIX));
  atExit(() => removeFolder(folder));
  return (scratch = process.env[INHERITED] = folder);
}
