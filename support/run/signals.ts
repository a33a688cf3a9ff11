// Passes word of an interrupt to all the processes and threads of a run.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SIGNALS, statusFor } from '../../lib/system/exit';
import { Broken } from '../errors';
import { isWorker, scratchFolder } from './scratch';

export const INTERRUPTED = 'The run was interrupted.';
/** npx passes a Ctrl-C on, so one key press can arrive twice. */
const SAME_PRESS_MS = 2000;

let watching = false;

export const isInterrupted = (): boolean => existsSync(join(scratchFolder(), 'interrupted'));

export function stopIfInterrupted(): void {
  if (isInterrupted()) throw new Broken(INTERRUPTED);
}

/**
 * Cucumber runs no After hook on a signal. So a signal only raises a flag, which every worker sees:
 * the step in hand ends, cleanup runs as usual, and the remaining scenarios are skipped.
 */
export function watchSignals(): void {
  if (watching) return;
  watching = true;
  // Each worker thread has an exit listener, and a run may have many.
  process.setMaxListeners(0);
  const flag = join(scratchFolder(), 'interrupted');
  let first: number | undefined;
  for (const signal of SIGNALS) {
    const status = statusFor(signal);
    process.on(signal, () => {
      if (first !== undefined)
        return Date.now() - first > SAME_PRESS_MS ? process.exit(status) : undefined;
      first = Date.now();
      writeFileSync(flag, '');
      if (isWorker) return;
      process.on('exit', () => (process.exitCode = status));
      process.stderr.write(
        '\nInterrupted: cleaning up. Interrupt again to leave that to "gitano-acl sweep".\n',
      );
    });
  }
  // The terminal or the reader of a pipe may be gone, and cleanup must still finish.
  for (const stream of [process.stdout, process.stderr])
    stream.on('error', () => writeFileSync(flag, ''));
  if (isWorker) process.on('disconnect', () => process.exit(1));
  // A thread must not go on writing to the scratch folder while that is being removed.
  process.on('worker', (thread) => process.prependListener('exit', () => void thread.terminate()));
}
