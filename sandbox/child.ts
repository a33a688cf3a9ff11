// The sandbox's child processes. They are most of its cost, hence plain spawn and no library.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable, Writable, type Duplex } from 'node:stream';

export interface Streams {
  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  /** Aborted when the client has gone. */
  signal: AbortSignal;
}

export interface ChildOptions {
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** Gets the child's descriptor 3, over which git's hooks call back. */
  onChannel?: (channel: Duplex) => void;
}

/** Nothing of the caller's git settings or locale reaches a child. */
const ISOLATED = {
  PATH: process.env.PATH,
  LC_ALL: 'C',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CONFIG_GLOBAL: '/dev/null',
};
const LONGEST_MS = 60_000;

/** Runs a program between a client's streams, and gives its exit status. */
export async function runChild(
  file: string,
  args: string[],
  { stdin, stdout, stderr, signal }: Streams,
  { env, cwd, onChannel }: ChildOptions = {},
): Promise<number> {
  signal.throwIfAborted();
  // In a group of its own, so that Ctrl-C leaves it running until the suite has cleaned up.
  const child = spawn(file, args, {
    cwd,
    env: { ...ISOLATED, ...env },
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', onChannel ? 'pipe' : 'ignore'],
  });
  const [input, output, errors, channel] = child.stdio as unknown as [
    Writable,
    Readable,
    Readable,
    Duplex,
  ];
  const stop = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    for (const stream of child.stdio) stream?.destroy();
  };
  signal.addEventListener('abort', stop);
  for (const stream of child.stdio) stream?.on('error', () => stream.destroy());
  stdin.pipe(input);
  output.pipe(stdout, { end: false });
  errors.pipe(stderr, { end: false });
  onChannel?.(channel);
  try {
    const [status] = (await once(child, 'close')) as [number | null];
    return status ?? 1;
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

/** Runs a program that must succeed, and gives what it wrote. */
export async function capture(
  file: string,
  args: string[],
  input = '',
  options?: ChildOptions,
): Promise<{ stdout: Buffer; stderr: Buffer }> {
  const [output, errors]: [Buffer[], Buffer[]] = [[], []];
  const streams = {
    stdin: Readable.from([input]),
    stdout: collect(output),
    stderr: collect(errors),
    signal: AbortSignal.timeout(LONGEST_MS),
  };
  const status = await runChild(file, args, streams, options);
  const [stdout, stderr] = [Buffer.concat(output), Buffer.concat(errors)];
  if (status !== 0) throw new Error(`${file} failed: ${stderr.toString().trim()}`);
  return { stdout, stderr };
}

export const discard = (): Writable => new Writable({ write: (_chunk, _encoding, done) => done() });

function collect(chunks: Buffer[]): Writable {
  return new Writable({
    write(chunk: Buffer, _, done): void {
      chunks.push(chunk);
      done();
    },
  });
}
