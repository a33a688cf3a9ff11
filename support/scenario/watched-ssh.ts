import type { Channel, Ending } from '../../lib/system/child';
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
  ) {
    super(name, connection, session);
  }

  /** Someone else's, in the same scenario. */
  forUser(name: string, connection: Connection): WatchedSsh {
    return new WatchedSsh(name, connection, this.session, this.watcher);
  }

  override use<T extends Ending>(
    words: string[],
    talk: (channel: Channel, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.watcher(this.name, words, () => super.use(words, talk));
  }
}
