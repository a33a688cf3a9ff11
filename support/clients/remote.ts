// Real git against the server: over a person's kept ssh connection, or at a public URL.
import { Broken, quoting } from '../errors';
import { startGit } from './git';
import { guard } from './guard';
import { complete, gather } from '../../lib/system/child';
import { parseRefs, type Refs } from './refs';
import type { Answer, Server } from './server';
import type { Session } from '../tasks/session';
import type { Ssh } from '../ssh/ssh';
import { DAEMON_REFUSAL, discovery, DUMB_READ } from './git-requests';

export type Service = 'upload-pack' | 'receive-pack' | 'upload-archive';

export interface Exchange extends Answer {
  /** git's exit status, which for a push that the server let start says nothing of its refs. */
  status: number | undefined;
  stdout: string;
  /** The refs that the server had when the push began. */
  before?: Refs;
}

export interface Remote {
  /** What to give git as the repository. */
  url: string;
  /** Runs git. The outcome is `allowed` if the server let the service start. */
  run(service: Service, cwd: string, args: string[]): Promise<Exchange>;
}

/**
 * git talks over its descriptor 3, which is wired to a command on the kept connection. That saves
 * a handshake, and keeps the server's words and exit status apart from git's: git's own text is
 * the same for a refusal and for a lost connection.
 */
export function sshRemote(server: Server, by: Ssh, repository: string): Remote {
  const url = 'fd::3';
  async function run(service: Service, cwd: string, args: string[]): Promise<Exchange> {
    const { local, advertised, ...ending } = await by.use(
      [`git-${service}`, repository],
      async (channel, signal) => {
        const child = startGit(cwd, args, signal, true);
        // git closes its side of the wire before it reads the server's last answer.
        child.wire.allowHalfOpen = true;
        const sent = service === 'receive-pack' ? gather(channel.stdout) : () => '';
        channel.stdout.pipe(child.wire).pipe(channel.stdin);
        const local = await complete(child).finally(() => {
          channel.stdout.unpipe().resume();
          channel.stdin.end();
        });
        return { ...(await channel.ended), local, advertised: sent() };
      },
    );
    const command = `git ${args.map((arg) => arg.replace(url, `ssh:${repository}`)).join(' ')}`;
    const stdout = service === 'upload-archive' ? '' : local.stdout;
    by.session.record(`${by.name}$ ${command}`, ending.stderr, local.stderr, stdout);
    const judge = (): Answer =>
      server.judge({ ...ending, stdout: '' }, `${by.name}'s "${command}"`);
    const { outcome, said } = withGitsWords(judge, local.stderr);
    const all = outcome === 'allowed' ? `${said}\n${local.stderr}` : said;
    return {
      outcome,
      said: all.trim(),
      status: local.status,
      stdout,
      before: parseRefs(advertised),
    };
  }
  return { url, run };
}

/** They may name the cause of a failure, but are never read as a verdict. */
function withGitsWords(judge: () => Answer, words: string): Answer {
  try {
    return judge();
  } catch (error) {
    if (error instanceof Broken && words.trim()) {
      error.message = quoting(error.message, 'git itself said:', words);
      error.stack = `${error.name}: ${error.message}`;
    }
    throw error;
  }
}

const SHUT = [
  DAEMON_REFUSAL,
  /remote error: .*DENIED by/,
  /unable to access .*: The requested URL returned error: 40[13]/,
  /could not read Username|Authentication failed for|repository '.*' not found/,
];

/** These doors say the same for a hidden repository as for a wrong URL, so a refusal needs a control. */
export function publicRemote(session: Session, url: string): Remote {
  async function run(service: Service, cwd: string, args: string[]): Promise<Exchange> {
    await guard.current?.checkGit(url, args);
    const command = `git ${args.join(' ')}`;
    const reply = await session.run(`"${command}"`, (signal) =>
      complete(startGit(cwd, args, signal)),
    );
    const { status, stdout, stderr: said } = reply;
    if (status === undefined)
      throw new Broken(quoting(`"${command}" was killed before it answered.`, said));
    session.record(`anonymous$ ${command}`, said, stdout);
    if (status === 0 && url.startsWith('http')) await checkIsGit(session, url, service);
    if (status === 0 || (service === 'receive-pack' && /^!\t/m.test(stdout)))
      return { outcome: 'allowed', said, status, stdout };
    if (SHUT.some((refusal) => refusal.test(said)))
      return { outcome: 'refused', said, status, stdout };
    throw new Broken(quoting(`"${command}" failed, but not with a refusal:`, said));
  }
  return { url, run };
}

/** git takes any empty page for an empty repository. */
async function checkIsGit(session: Session, url: string, service: Service): Promise<void> {
  if ((await discovery(service).opens(session, url)) || (await DUMB_READ.opens(session, url)))
    return;
  throw new Broken(`${url} answers, but not as git's HTTP does. Check ACL_HTTP_URL.`);
}

/** For all but a push: once the server has allowed it, git itself must succeed. */
export async function read(
  remote: Remote,
  service: Service,
  cwd: string,
  args: string[],
): Promise<Exchange> {
  const exchange = await remote.run(service, cwd, args);
  if (exchange.outcome === 'allowed' && exchange.status !== 0) {
    throw new Broken(quoting(`The server allowed git ${args[0]}, but git failed:`, exchange.said));
  }
  return exchange;
}

export interface Pushed extends Answer {
  /** By ref. Refs that were up to date already are left out. */
  accepted: Map<string, boolean>;
  before?: Refs;
  /** The setting of git's by which every refused ref was refused, if one was. */
  setting?: string;
}

/** What git says of a ref that one of its own settings refuses. */
const DENIED_BY: Record<string, string> = {
  '[remote rejected] (non-fast-forward)': 'receive.denyNonFastForwards',
  '[remote rejected] (deletion prohibited)': 'receive.denyDeletes',
};

/** git would not send a push, because the server's ref has moved on. */
export class NotSent extends Broken {}

export async function push(
  server: Server,
  remote: Remote,
  cwd: string,
  refspecs: string[],
): Promise<Pushed> {
  const { outcome, said, stdout, status, before } = await remote.run('receive-pack', cwd, [
    'push',
    '--porcelain',
    remote.url,
    ...refspecs,
  ]);
  const accepted = new Map<string, boolean>();
  const settings: (string | undefined)[] = [];
  if (outcome !== 'allowed') return { outcome, said, accepted };
  for (const [, flag, ref = '', summary = ''] of stdout.matchAll(/^([ +*!-])\t.*:(\S+)\t(.*)$/gm)) {
    if (summary.startsWith('[rejected]')) {
      throw new NotSent(
        `git refused to push ${ref} by itself, so the server's rules were never asked: ${summary}`,
      );
    }
    if (flag === '!' && !summary.startsWith('[remote rejected]'))
      throw new Broken(quoting(`The push of ${ref} failed: ${summary}`, said));
    accepted.set(ref, flag !== '!');
    if (flag === '!') settings.push(DENIED_BY[summary]);
  }
  const all = [...accepted.values()].every(Boolean);
  if (all && status !== 0) throw new Broken(quoting('git push failed:', said));
  if (all) return { outcome, said, accepted, before };
  const setting = settings.every(Boolean) ? settings[0] : undefined;
  return {
    setting,
    outcome: setting || server.refusedRef(said) ? 'refused' : 'declined',
    said: `${said}\n${stdout.replace(/^[^!].*\n/gm, '')}`,
    accepted,
    before,
  };
}
