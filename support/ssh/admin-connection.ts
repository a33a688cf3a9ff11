import { tmpdir } from 'node:os';
import type { Channel } from '../../lib/system/child';
import { Master, type HostKey, type LoggedIn } from './master';
import type { Address } from './route';
import type { Connection } from './ssh';

/** The caller's own ssh access: one OpenSSH connection, shared by every command. */
export class AdminConnection implements Connection {
  private master?: Master;

  /** The connection's socket lies below `parent` while it is being opened. */
  constructor(
    readonly address: Address,
    private readonly parent = tmpdir(),
  ) {}

  async open(command: string, signal: AbortSignal): Promise<Channel> {
    const master = this.begin();
    // A connection that hung is not used again.
    signal.addEventListener('abort', master.kill);
    return (await master.ready).mux.exec(command);
  }

  async hostKey(signal: AbortSignal): Promise<HostKey> {
    return (await this.connect(signal)).hostKey;
  }

  async close(): Promise<void> {
    await this.master?.stop();
  }

  connect(signal: AbortSignal): Promise<LoggedIn> {
    const { ready, kill } = this.begin();
    signal.addEventListener('abort', kill);
    return ready.finally(() => signal.removeEventListener('abort', kill));
  }

  /** Starts to log in, unless that has been done. A failure is left for whoever next needs the connection. */
  private begin(): Master {
    if (!this.master?.isAlive) this.master = new Master(this.address, this.parent);
    return this.master;
  }
}
