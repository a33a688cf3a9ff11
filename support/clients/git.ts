import { Broken, quoting } from '../errors';
import { complete, start, type Child, type Reply } from './process';
import type { Session } from './session';

const SETTINGS = {
  'core.abbrev': '40',
  'core.fsync': 'none',
  'gc.auto': '0',
  'init.defaultBranch': 'master',
  'maintenance.auto': 'false',
  'protocol.fd.allow': 'always',
  // It takes the fewest round trips.
  'protocol.version': '0',
  'user.email': 'gitano-acl@example.invalid',
  'user.name': 'gitano-acl',
};
/** All that git gets of the caller's environment: where programs and certificates are. */
const INHERITED = ['PATH', 'GIT_SSL_CAINFO', 'GIT_SSL_CAPATH', 'SSL_CERT_FILE', 'SSL_CERT_DIR'];

/** Starts git, cut off from the caller's settings, credentials, proxy and locale. */
export function startGit(cwd: string, args: string[], signal: AbortSignal, wire = false): Child {
  const env = {
    ...Object.fromEntries(INHERITED.map((name) => [name, process.env[name]])),
    HOME: '/nonexistent',
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_TERMINAL_PROMPT: '0',
    GIT_TEMPLATE_DIR: '',
  };
  const settings = Object.entries(SETTINGS).flatMap(([key, value]) => ['-c', `${key}=${value}`]);
  return start('git', [...settings, ...args], { cwd, env, signal, wire });
}

/** The reply always holds git's own exit status. */
export async function tryGit(
  session: Session,
  cwd: string,
  args: string[],
  what = `git ${args[0]}`,
): Promise<Reply> {
  const reply = await session.run(what, (signal) => complete(startGit(cwd, args, signal)));
  if (reply.status === undefined)
    throw new Broken(quoting(`${what} was killed before it answered.`, reply.stderr));
  return reply;
}

/** Local work, which must succeed. Gives its output. */
export async function git(session: Session, cwd: string, args: string[]): Promise<string> {
  const reply = await tryGit(session, cwd, args);
  if (reply.status !== 0)
    throw new Broken(quoting(`git ${args.join(' ')} failed here:`, reply.stdout, reply.stderr));
  return reply.stdout.trim();
}
