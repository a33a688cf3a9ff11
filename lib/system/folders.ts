import { rmSync } from 'node:fs';

const TRIES = 50;
const PAUSE_MS = 20;

/**
 * Removes a folder, though a dying child may still be writing in it. Node's own `maxRetries` would not
 * do, as it does not look for new files.
 */
export function removeFolder(path: string | Buffer): void {
  for (let tried = 1; ; tried++) {
    try {
      return rmSync(path, { recursive: true, force: true });
    } catch (error) {
      if (tried === TRIES || (error as NodeJS.ErrnoException).code !== 'ENOTEMPTY') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}
