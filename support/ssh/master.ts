// One OpenSSH process that logs in as the caller, and then carries commands through its control socket.
import { mkdtempSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { atExit } from '../../lib/system/exit';
import { removeFolder } from '../../lib/system/folders';
import { start, tethered, type Child } from '../../lib/system/child';
import { Broken, Busy } from '../errors';
import { adminFailure } from './failures';
import { Mux } from './mux';
import { sshArguments, type Address } from './route';

/** The host key that OpenSSH verified. */
export interface HostKey {
  type: string;
  fingerprint: string;
}

export interface LoggedIn {
  mux: Mux;
  hostKey: HostKey;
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
const HOST_KEY = /^debug1: Server host (?:key|certificate): (\S+?)(?:-cert\S+)? SHA256:([\w+/]+)/gm;

export class Master {
  readonly ready: Promise<LoggedIn>;
  private readonly life = new AbortController();
  private readonly folder: string;
  private readonly child: Child;

  constructor(address: Address, parent: string) {
    const isShort = Buffer.byteLength(parent) <= LONGEST_SOCKET_FOLDER;
    this.folder = mkdtempSync(join(isShort ? parent : '/tmp', 'gitano-ssh-'));
    this.life.signal.addEventListener('abort', atExit(this.kill));
    const socket = join(this.folder, 's');
    const args = [
      ...OPTIONS,
      '-M',
      '-N',
      '-S',
      socket.replaceAll('%', '%%'),
      ...sshArguments(address),
    ];
    // Gitano translates its messages, so the caller's language is not sent on.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^(LANG|LC_)/.test(name)),
    );
    this.child = start(...tethered('ssh', args), { signal: this.life.signal, env });
    this.ready = this.logIn(address).then(async (log) => {
      const hostKey = hostKeyIn(log);
      const mux = await Mux.connect(socket, this.kill);
      // Nobody else needs the socket, and so not even SIGKILL leaves it behind.
      this.removeFolder();
      return { mux, hostKey };
    });
    this.ready.catch(this.kill);
  }

  get isAlive(): boolean {
    return !this.life.signal.aborted;
  }

  readonly kill = (): void => {
    this.life.abort();
    this.removeFolder();
  };

  async stop(): Promise<void> {
    this.kill();
    await this.child.ended.catch(() => undefined);
  }

  /** Gives OpenSSH's log. */
  private logIn(address: Address): Promise<string> {
    const { stderr, ended } = this.child;
    let log = '';
    return new Promise((resolve, reject) => {
      stderr.on('data', function watch(chunk: Buffer): void {
        log += String(chunk);
        if (!log.includes('debug1: Entering interactive session')) return;
        stderr.off('data', watch);
        resolve(log);
      });
      ended.then(({ status }) => {
        const wasKilled = status === undefined && this.isAlive;
        this.kill();
        reject(wasKilled ? new Busy('ssh was killed as it started.') : adminFailure(address, log));
      }, reject);
    });
  }

  private removeFolder(): void {
    removeFolder(this.folder);
    // While the last thing that Node looked at is a socket, require() follows no links, and in a
    // linked node_modules would load a second Cucumber.
    statSync(__dirname);
  }
}

function hostKeyIn(log: string): HostKey {
  // A jump host with a talkative configuration logs its own key first.
  const [, type, fingerprint] = [...log.matchAll(HOST_KEY)].at(-1) ?? [];
  if (type && fingerprint) return { type, fingerprint };
  throw new Broken('ssh did not say which host key it verified. OpenSSH 7.6 or later is needed.');
}
