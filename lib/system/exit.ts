import { constants } from 'node:os';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type Signal = (typeof SIGNALS)[number];

const undos = new Set<() => void>();
let undoesOnSignals = false;

/** The exit status of a process that a signal has ended, as a shell gives it. */
export const statusFor = (signal: Signal): number => 128 + constants.signals[signal];

/** Has a signal run the undos too, unless the program handles that signal itself. */
export function undoOnSignals(): void {
  undoesOnSignals = true;
}

/**
 * Runs `undo` when this process exits, unless the function returned is called first. The latest goes
 * first, so that a child is killed before the folder in which it writes is removed.
 */
export function atExit(undo: () => void): () => void {
  if (!process.listeners('exit').includes(undoAll)) {
    process.on('exit', undoAll);
    // Not before there is something to undo: a handler has to wait for a long computation to end.
    if (undoesOnSignals) for (const signal of SIGNALS) process.on(signal, exitUnlessHandled);
  }
  undos.add(undo);
  return () => void undos.delete(undo);
}

function exitUnlessHandled(signal: Signal): void {
  if (process.listenerCount(signal) === 1) process.exit(statusFor(signal));
}

function undoAll(): void {
  for (const undo of [...undos].reverse()) {
    try {
      undo();
    } catch (error) {
      process.stderr.write(`gitano-acl: ${(error as Error).message}\n`);
    }
  }
}
