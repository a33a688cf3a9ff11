// The workers of one run take turns to push to gitolite-admin, since each lost race costs a push.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 20;

/** After `seconds` it goes ahead anyway: the holder may be dead, and a race does no harm. */
export async function withPushLock<T>(
  scratch: string,
  seconds: number,
  work: () => Promise<T>,
): Promise<T> {
  const lock = join(scratch, 'gitolite-admin.lock');
  const deadline = Date.now() + seconds * 1000;
  while (!take(lock) && Date.now() < deadline) await sleep(POLL_MS);
  return work().finally(() => rmSync(lock, { force: true }));
}

function take(lock: string): boolean {
  try {
    writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
