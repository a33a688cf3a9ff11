// Starts child processes, for the suite and for the sandbox.
import type { Duplex, Readable, Writable } from 'node:stream';
import { execa, execaSync } from 'execa';

export interface Ending {
  /** Undefined when the command was cut off before it gave one. */
  status: number | undefined;
  stderr: string;
}

export interface Reply extends Ending {
  stdout: string;
}

/** A running command, here or on the server. */
export interface Channel {
  stdin: Writable;
  stdout: Readable;
  ended: Promise<Ending>;
}

export interface Child extends Channel {
  stderr: Readable;
  /** The child's descriptor 3, when `wire` was asked for. */
  wire: Duplex;
}

export interface ChildOptions {
  signal?: AbortSignal;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  wire?: boolean;
}

export class NotStarted extends Error {}

/**
 * Starts a program in a process group of its own, so that cleanup can still use it after Ctrl-C, and
 * `signal` kills it together with its own children. A Ctrl-C in the instant before it has left our
 * group does kill it, and it then ends with no status.
 */
export function start(
  file: string,
  args: string[],
  { signal, cwd, env, wire }: ChildOptions = {},
): Child {
  signal?.throwIfAborted();
  const child = execa(file, args, {
    cwd,
    env,
    extendEnv: env === undefined,
    detached: true,
    buffer: false,
    reject: false,
    stdio: ['pipe', 'pipe', 'pipe', wire ? 'pipe' : 'ignore'],
  });
  const streams = child.stdio as unknown as [Writable, Readable, Readable, Duplex];
  const [stdin, stdout, stderr, extra] = streams;
  const kill = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    for (const stream of streams) stream?.destroy();
  };
  signal?.addEventListener('abort', kill);
  // A child that stops reading is judged by its exit status.
  for (const stream of streams) stream?.on('error', () => stream.destroy());
  const errors = gather(stderr);
  const ended = new Promise<Ending>((resolve, reject) => {
    child.on('close', (status) => {
      if (child.pid) resolve({ status: status ?? undefined, stderr: errors() });
    });
    void child.then(({ originalMessage }) => {
      if (!child.pid)
        reject(new NotStarted(`Could not run ${file}: ${originalMessage}. Is it installed?`));
    });
  }).finally(() => signal?.removeEventListener('abort', kill));
  return { stdin, stdout, stderr, wire: extra, ended };
}

/**
 * What a brief program prints, for callers that cannot wait. Throws unless it succeeds. Its input and
 * its output have a character for each byte.
 */
export function outputOf(file: string, args: string[], env: NodeJS.ProcessEnv, input = ''): string {
  return execaSync(file, args, {
    input: Buffer.from(input, 'latin1'),
    encoding: 'latin1',
    env,
    extendEnv: false,
  }).stdout;
}

/** Gives a command its input and waits for all of its answer. */
export async function completeInBytes(
  channel: Channel,
  input: string | Buffer = '',
): Promise<Ending & { stdout: Buffer }> {
  const chunks: Buffer[] = [];
  channel.stdout.on('data', (chunk: Buffer) => chunks.push(chunk));
  channel.stdin.end(input);
  return { ...(await channel.ended), stdout: Buffer.concat(chunks) };
}

/** The same, for an answer that is text. */
export async function complete(channel: Channel, input = ''): Promise<Reply> {
  const { stdout, ...ending } = await completeInBytes(channel, input);
  return { ...ending, stdout: stdout.toString() };
}

/** Starts to collect a stream. The function returned gives the text so far. */
export function gather(stream: Readable): () => string {
  const chunks: Buffer[] = [];
  stream.on('data', (chunk: Buffer) => chunks.push(chunk));
  return () => Buffer.concat(chunks).toString();
}

/**
 * The command line for a program that must not outlive this process, even after SIGKILL: it is
 * killed when its standard input closes.
 */
export function tethered(file: string, args: string[]): [string, string[]] {
  const script = 'exec 3<&0; (read -r _ <&3; kill 0) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';
  return ['sh', ['-c', script, 'sh', file, ...args]];
}
