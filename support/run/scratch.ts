import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const SCRATCH_PREFIX = 'gitano-acl-run-';
const INHERITED = 'GITANO_ACL_SCRATCH';

export const isWorker = process.env.CUCUMBER_WORKER_ID !== undefined && process.send !== undefined;
let scratch = isWorker ? process.env[INHERITED] : undefined;

/** The run's private folder, which its workers share, and which goes when its first process does. */
export function scratchFolder(): string {
  if (scratch) return scratch;
  const folder = mkdtempSync(join(tmpdir(), SCRATCH_PREFIX));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return (scratch = process.env[INHERITED] = folder);
}
