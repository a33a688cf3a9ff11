import { Writable, type Duplex } from 'node:stream';
import { execa } from 'execa';
import { ISOLATED } from './git';
import type { Streams } from './request';

export interface ChildOptions {
  env?: Record<string, string | undefined>;
  /** Gets the child's descriptor 3, over which git's hooks call back. */
  onChannel?: (channel: Duplex) => void;
}

/** Runs a program between a client's streams, and gives its exit status. */
export async function runChild(
  file: string,
  args: string[],
  { stdin, stdout, stderr, signal }: Streams,
  { env, onChannel }: ChildOptions = {},
): Promise<number> {
  signal.throwIfAborted();
  const child = execa(file, args, {
    ...ISOLATED,
    env: { ...ISOLATED.env, ...env },
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    buffer: false,
    reject: false,
  });
  const stop = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    for (const stream of child.stdio) stream?.destroy();
  };
  signal.addEventListener('abort', stop);
  stdin.pipe(child.stdin);
  child.stdout.pipe(stdout, { end: false });
  child.stderr.pipe(stderr, { end: false });
  onChannel?.(child.stdio[3] as Duplex);
  const { exitCode = 1 } = await child;
  signal.removeEventListener('abort', stop);
  return exitCode;
}

export const discard = (): Writable => new Writable({ write: (_chunk, _encoding, done) => done() });
