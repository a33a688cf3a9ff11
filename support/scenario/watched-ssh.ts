import type { Channel, Ending, Reply } from '../../lib/system/child';
import { Ssh, type Connection } from '../ssh/ssh';
import type { Session } from '../tasks/session';

export type Watcher = <T>(who: string, words: string[], run: () => Promise<T>) => Promise<T>;

/** A person's connection within a scenario. Every command passes the watcher, those of users' own steps too. */
export class WatchedSsh extends Ssh {
  constructor(
    name: string,
    connection: Connection,
    session: Session,
    private readonly watcher: Watcher,
    /** What goes before each command, such as `as ann`. */
    private readonly prefix: string[] = [],
  ) {
    super(name, connection, session);
  }

  /** Someone else's, in the same scenario. */
  forUser(name: string, connection: Connection): WatchedSsh {
    return new WatchedSsh(name, connection, this.session, this.watcher);
  }

  actingAs(command: string, user: string): WatchedSsh {
    return new WatchedSsh(this.name, this.connection, this.session, this.watcher, [command, user]);
  }

  override run(...[words, ...rest]: Parameters<Ssh['run']>): Promise<Reply> {
    return super.run(this.inFull(words), ...rest);
  }

  override use<T extends Ending>(
    words: string[],
    talk: (channel: Channel, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const sent = this.inFull(words);
    return this.watcher(this.name, sent, () => super.use(sent, talk));
  }

  /** A command that names its own user keeps that one. */
  private inFull(words: string[]): string[] {
    return words[0] === this.prefix[0] ? words : [...this.prefix, ...words];
  }
}
