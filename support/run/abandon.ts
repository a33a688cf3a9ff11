import { escapeUnprintable } from '../../lib/system/unprintable';

const listeners = new Set<(message: string) => void>();

export const onAbandon = (listener: (message: string) => void): void =>
  void listeners.add(listener);

/** Ends a run that cannot test anything, with one message. */
export function abandon(message: string): never {
  process.stderr.write(`gitano-acl: ${escapeUnprintable(message)}\n`);
  try {
    for (const listener of listeners) listener(message);
  } finally {
    process.exit(1);
  }
}
