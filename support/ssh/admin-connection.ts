import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Broken, Busy } from '../errors';
import { Mux } from './mux';
import { start, tethered, type Channel } from '../../process/child';
import { adminFailure } from './failures';
import type { Connection } from './ssh';
import { sshArguments, type Address } from './route';

/** The host key that OpenSSH verified. */
export interface HostKey {
  type: string;
  fingerprint: string;
}

interface Master {
  mux: Mux;
  hostKey: HostKey;
  stop: () => Promise<void>;
}

/** These override the caller's configuration; all else in it applies. */
const OPTIONS = [
  'BatchMode=yes',
  'StrictHostKeyChecking=yes',
  'NoHostAuthenticationForLocalhost=no',
  'UpdateHostKeys=no',
  'FingerprintHash=sha256',
  'LogLevel=DEBUG1',
  'ControlPersist=no',
  'ClearAllForwardings=yes',
  'PermitLocalCommand=no',
  'RemoteCommand=none',
].flatMap((option) => ['-o', option]);
const LONGEST_SOCKET_FOLDER = 60;

/** The caller's own ssh access: one OpenSSH connection, shared by every command. */
export class AdminConnection implements Connection {
  private master?: Promise<Master>;

  /** The connection's socket lies below `parent` while it is being opened. */
  constructor(
    private readonly address: Address,
    private readonly parent = tmpdir(),
  ) {}

  async open(command: string, signal: AbortSignal): Promise<Channel> {
    const { mux, stop } = await this.connect(signal);
    // A connection that hung is not used again.
    signal.addEventListener('abort', () => void stop());
    return mux.exec(command);
  }

  async hostKey(signal: AbortSignal): Promise<HostKey> {
    return (await this.connect(signal)).hostKey;
  }

  async close(): Promise<void> {
    const { master } = this;
    this.master = undefined;
    await master?.then(
      ({ stop }) => stop(),
      () => undefined,
    );
  }

  connect(signal: AbortSignal): Promise<Master> {
    const master: Promise<Master> = (this.master ??= startMaster(
      this.address,
      this.parent,
      signal,
      () => {
        if (this.master === master) this.master = undefined;
      },
    ));
    return master;
  }
}

function startMaster(
  address: Address,
  parent: string,
  signal: AbortSignal,
  onEnd: () => void,
): Promise<Master> {
  const isShort = Buffer.byteLength(parent) <= LONGEST_SOCKET_FOLDER;
  const folder = mkdtempSync(join(isShort ? parent : '/tmp', 'gitano-ssh-'));
  const socket = join(folder, 's');
  // Once we have connected, nobody else needs the socket, and so not even SIGKILL leaves it behind.
  const removeFolder = (): void => {
    rmSync(folder, { recursive: true, force: true });
    // While the last thing that Node looked at is a socket, require() follows no links, and in a
    // linked node_modules would load a second Cucumber.
    statSync(__dirname);
  };
  const life = new AbortController();
  const kill = (): void => {
    onEnd();
    life.abort();
    process.off('exit', kill);
    removeFolder();
  };
  process.on('exit', kill);
  signal.addEventListener('abort', kill);
  // Gitano translates its messages, so the caller's language is not sent on.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(LANG|LC_)/.test(name)),
  );
  const args = [
    ...OPTIONS,
    '-M',
    '-N',
    '-S',
    socket.replaceAll('%', '%%'),
    ...sshArguments(address),
  ];
  const { stderr, ended } = start(...tethered('ssh', args), { signal: life.signal, env });

  return new Promise((resolve, reject) => {
    let log = '';
    const stop = async (): Promise<void> => {
      kill();
      await ended;
    };
    stderr.on('data', function watch(chunk: Buffer): void {
      log += String(chunk);
      if (!log.includes('debug1: Entering interactive session')) return;
      stderr.off('data', watch);
      signal.removeEventListener('abort', kill);
      // A jump host with a talkative configuration logs its own key first.
      const found = [
        ...log.matchAll(
          /^debug1: Server host (?:key|certificate): (\S+?)(?:-cert\S+)? SHA256:([\w+/]+)/gm,
        ),
      ].at(-1);
      const [, type, fingerprint] = found ?? [];
      if (type && fingerprint) {
        return resolve(
          Mux.connect(socket, kill)
            .finally(removeFolder)
            .then((mux) => ({ mux, stop, hostKey: { type, fingerprint } })),
        );
      }
      reject(
        new Broken('ssh did not say which host key it verified. OpenSSH 7.6 or later is needed.'),
      );
      kill();
    });
    ended.then(({ status }) => {
      const wasKilled = status === undefined && !life.signal.aborted;
      kill();
      reject(wasKilled ? new Busy('ssh was killed as it started.') : adminFailure(address, log));
    }, reject);
  });
}
