import { Broken, Busy, quoting } from '../errors';
import { complete, type Channel, type Ending, type Reply } from '../../process/child';
import { retrying } from '../tasks/retry';
import type { Session } from '../tasks/session';

/** One identity's kept connection to the server. */
export interface Connection {
  connect(signal: AbortSignal): Promise<unknown>;
  open(command: string, signal: AbortSignal): Promise<Channel>;
  close(): Promise<void>;
}

const TRIES_WHEN_BUSY = 7;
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
      const talking = talk(await this.connection.open(command, signal), signal);
      this.running.add(talking);
      const result = await talking.finally(() => this.running.delete(talking));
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

  private patiently<T>(what: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return retrying(
      TRIES_WHEN_BUSY,
      (error) => error instanceof Busy,
      () => this.whenThereIsRoom(() => this.session.run(what, work)),
    );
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

/** Quoted so that Gitano, Gitolite and a shell all read the same words, and expand none. */
export function commandLine(words: string[]): string {
  const isGit = words[0]?.startsWith('git-');
  const quote = (word: string, index: number): string =>
    /^[\w@%+=:,./-]+$/.test(word) && !(isGit && index > 0)
      ? word
      : `'${word.replace(/['\\]/g, "'\\$&'")}'`;
  return words.map(quote).join(' ');
}

/** An ssh daemon past its MaxStartups hangs up before it says anything. */
export function connectionFailure(headline: string, said: string): Broken {
  const hungUp = /kex_exchange_identification|MaxStartups|before handshake|ECONNRESET|EPIPE/.test(
    said,
  );
  return new (hungUp ? Busy : Broken)(quoting(headline, said));
}

/** Words a failure that is no verdict. */
export function describeFailure(what: string, { status }: Ending, said: string): string {
  return quoting(`${what} failed with exit status ${status}, but not by the rules:`, said);
}

export function bothStreams({ stdout, stderr }: Reply): string {
  return [stdout.trimEnd(), stderr.trimEnd()].filter(Boolean).join('\n');
}
