// A private copy of a site, served on loopback at every door.
import { mkdtempSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atExit } from '../system/exit';
import { checkRunsPrograms } from '../system/files';
import { removeFolder } from '../system/folders';
import { serveGitDaemon } from './doors/git-daemon';
import { LOOPBACK } from './doors/listen';
import { serveSsh, UNIX_USER } from './doors/ssh';
import { CGIT_PATH, findCgit, HTTP_PATH, serveWeb } from './doors/web';
import type { Engine } from './engine';
import { capture } from './programs';
import type { SiteCopy, CopyOptions } from './site-copy';

export interface SandboxOptions extends CopyOptions {
  /** cgit's CGI program, or `none`. By default it is looked for in the usual places. */
  cgit?: string;
}

export interface Sandbox {
  copy: SiteCopy;
  /** The settings with which the suite reaches it as a live server. */
  settings: Record<string, string>;
  stop(): void;
}

export async function startSandbox(
  { startCopy }: Engine,
  options: SandboxOptions,
): Promise<Sandbox> {
  const cgit = options.cgit === 'none' ? undefined : (options.cgit ?? findCgit());
  const root = realpathSync(mkdtempSync(join(options.parent ?? tmpdir(), 'gitano-sandbox-')));
  const controller = new AbortController();
  const { signal } = controller;
  const stop = (): void => {
    controller.abort();
    removeFolder(root);
  };
  signal.addEventListener('abort', atExit(stop));

  try {
    checkRunsPrograms(root);
    const [host, adminKey] = await Promise.all([makeKey(root, 'host'), makeKey(root, 'admin')]);
    const copy = await startCopy(options, { root, adminKey, signal });
    const { repositoryRoot, cgitMarker, logIn, smartHttp } = copy;
    const [sshPort, gitPort, webPort] = await Promise.all([
      serveSsh(logIn, readFileSync(join(root, 'host'), 'utf8'), signal),
      serveGitDaemon(repositoryRoot, signal),
      serveWeb({ root, repositoryRoot, cgit, cgitMarker, smartHttp }, signal),
    ]);
    const web = `http://${LOOPBACK}:${webPort}`;
    const settings = {
      GITHOST: LOOPBACK,
      GITANO: UNIX_USER,
      ACL_SSH_CONFIG: writeSshConfig(root, sshPort, host),
      ACL_GIT_URL: `git://${LOOPBACK}:${gitPort}`,
      ...(cgit && { ACL_CGIT_URL: web + CGIT_PATH }),
      ACL_HTTP_URL: web + HTTP_PATH,
      ACL_SERVER: copy.server,
    };
    return { copy, settings, stop };
  } catch (error) {
    stop();
    throw error;
  }
}

/** Gives the public half. */
async function makeKey(root: string, name: string): Promise<string> {
  const path = join(root, name);
  await capture('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-C', name, '-f', path]);
  return readFileSync(`${path}.pub`, 'utf8');
}

function writeSshConfig(root: string, port: number, hostKey: string): string {
  const quoted = (name: string): string => JSON.stringify(join(root, name).replaceAll('%', '%%'));
  writeFileSync(join(root, 'known_hosts'), `gitano-sandbox,[${LOOPBACK}]:${port} ${hostKey}`);
  const lines = [
    `Host ${LOOPBACK} gitano-sandbox`,
    `HostName ${LOOPBACK}`,
    `Port ${port}`,
    `User ${UNIX_USER}`,
    `IdentityFile ${quoted('admin')}`,
    'IdentitiesOnly yes',
    'HostKeyAlias gitano-sandbox',
    `UserKnownHostsFile ${quoted('known_hosts')}`,
    'StrictHostKeyChecking yes',
    // OpenSSH 10.1 and later would warn at each login that the key exchange is not post-quantum.
    'LogLevel ERROR',
  ];
  const path = join(root, 'ssh_config');
  writeFileSync(path, `${lines.join('\n  ')}\n`);
  return path;
}
