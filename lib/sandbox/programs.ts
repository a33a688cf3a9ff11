// Runs the sandbox's real programs: git, cgit, ssh-keygen and Gitolite.
import { Writable, type Duplex, type Readable } from 'node:stream';
import { completeInBytes, start } from '../system/child';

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
  // The defaults of git 2. cgit reads no other format.
  GIT_DEFAULT_HASH: 'sha1',
  GIT_DEFAULT_REF_FORMAT: 'files',
  GIT_CONFIG_PARAMETERS: "'safe.bareRepository=all' 'init.defaultBranch=master'",
};
const LONGEST_MS = 60_000;

/** Runs a program between a client's streams, and gives its exit status. */
export async function runChild(
  file: string,
  args: string[],
  { stdin, stdout, stderr, signal }: Streams,
  { env, cwd, onChannel }: ChildOptions = {},
): Promise<number> {
  const child = start(file, args, { signal, cwd, env: { ...ISOLATED, ...env }, wire: !!onChannel });
  stdin.pipe(child.stdin);
  child.stdout.pipe(stdout, { end: false });
  child.stderr.pipe(stderr, { end: false });
  onChannel?.(child.wire);
  return (await child.ended).status ?? 1;
}

/** Runs a program that must succeed, and gives what it wrote. */
export async function capture(
  file: string,
  args: string[],
  input: string | Buffer = '',
  { env, cwd }: Omit<ChildOptions, 'onChannel'> = {},
): Promise<{ stdout: Buffer; stderr: string }> {
  const signal = AbortSignal.timeout(LONGEST_MS);
  const child = start(file, args, { signal, cwd, env: { ...ISOLATED, ...env } });
  const { status, stdout, stderr } = await completeInBytes(child, input);
  if (status !== 0) throw new Error(`${file} failed: ${stderr.trim()}`);
  return { stdout, stderr };
}

export const discard = (): Writable => new Writable({ write: (_chunk, _encoding, done) => done() });
