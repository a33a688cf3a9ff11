import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Broken, Busy, quoting } from '../errors';
import { complete, type Channel, type Ending, type Reply } from '../../lib/system/child';
import { retrying } from '../tasks/retry';
import type { Session } from '../tasks/session';
import { checkQuietLogin, SHUT_OUT, ShutOut } from './failures';

/** One identity's kept connection to the server. */
export interface Connection {
  connect(signal: AbortSignal): Promise<unknown>;
  open(command: string, signal: AbortSignal): Promise<Channel>;
  close(): Promise<void>;
}

const TRIES_WHEN_BUSY = 7;
/** How long to wait when shut out, in multiples of ACL_TIMEOUT. A penalty is usually 19 s. */
const PATIENCE = 3;
const SHUT_OUT_PAUSE_MS = 1000;
const OPENING_BYTES = 16_384;
/** The commands that each hold one of a connection's sessions. */
const runningOn = new WeakMap<Connection, Set<Promise<unknown>>>();

/** Runs commands as one person. A reply always holds the server's own exit status. */
export class Ssh {
  private readonly running: Set<Promise<unknown>>;

  constructor(
    readonly name: string,
    readonly connection: Connection,
    readonly session: Session,
  ) {
    this.running = runningOn.get(connection) ?? new Set();
    runningOn.set(connection, this.running);
  }

  /** `shown` picks what of the output may go into the report. */
  async run(
    words: string[],
    input = '',
    shown = (stdout: string): string => stdout,
  ): Promise<Reply> {
    const reply = await this.use(words, (channel) => complete(channel, input));
    this.session.record(
      `${this.name}$ ssh ${commandLine(words)}`,
      shown(reply.stdout),
      reply.stderr,
      reply.status ? `(exit ${reply.status})` : '',
    );
    return reply;
  }

  /** Hands a running command to `talk`, which must wait for its end. */
  use<T extends Ending>(
    words: string[],
    talk: (channel: Channel, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const command = commandLine(words);
    const what = `${this.name}'s ssh command "${command}"`;
    return this.patiently(what, async (signal) => {
      const channel = await this.connection.open(command, signal);
      const opening = isGit(words) ? overhear(channel.stdout) : () => '';
      const talking = talk(channel, signal);
      this.running.add(talking);
      const result = await talking.finally(() => this.running.delete(talking));
      checkQuietLogin(what, opening());
      if (result.status === undefined) {
        throw new Broken(quoting(`The connection was lost during ${what}`, result.stderr));
      }
      return result;
    });
  }

  /** Commands connect by themselves. This is for timing one without the handshake. */
  async connect(): Promise<void> {
    await this.patiently(`${this.name}'s ssh connection`, (signal) =>
      this.connection.connect(signal),
    );
  }

  /** Tries again while the server is busy, and for much longer once it has shut this machine out. */
  private async patiently<T>(what: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const deadline = performance.now() + PATIENCE * this.session.seconds * 1000;
    let shutOut: ShutOut | undefined;
    const mayPass = (error: unknown): boolean => {
      if (error instanceof ShutOut) shutOut = error;
      return error instanceof Busy;
    };
    for (let waits = 0; ; waits++) {
      try {
        return await retrying(shutOut ? 1 : TRIES_WHEN_BUSY, mayPass, () =>
          this.whenThereIsRoom(() => this.session.run(what, work)),
        );
      } catch (error) {
        if (!mayPass(error) || !shutOut) throw error;
        if (performance.now() > deadline) throw shutOut;
        if (waits === 0) process.stderr.write(`\n${SHUT_OUT} Waiting.\n`);
        await sleep(SHUT_OUT_PAUSE_MS);
      }
    }
  }

  /** While our own commands fill the server's MaxSessions, waiting for them costs no try. */
  private async whenThereIsRoom<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof Busy) || this.running.size === 0) throw error;
        await Promise.race(this.running).catch(() => undefined);
      }
    }
  }
}

const isGit = ([program = '']: string[]): boolean => program.startsWith('git-');

/** Notes how a stream begins as someone else reads it. Unlike `on`, this does not start it flowing. */
function overhear(stream: Readable): () => string {
  let text = '';
  stream.prependListener('data', (chunk: Buffer) => {
    if (text.length < OPENING_BYTES) text += String(chunk);
  });
  return () => text;
}

/** Quoted so that Gitano, Gitolite and a shell all read the same words, and expand none. */
export function commandLine(words: string[]): string {
  const quote = (word: string, index: number): string =>
    /^[\w@%+=:,./-]+$/.test(word) && !(isGit(words) && index > 0)
      ? word
      : `'${word.replace(/['\\]/g, "'\\$&'")}'`;
  return words.map(quote).join(' ');
}

export function bothStreams({ stdout, stderr }: Reply): string {
  return [stdout.trimEnd(), stderr.trimEnd()].filter(Boolean).join('\n');
}
