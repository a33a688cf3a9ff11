// A stand-in for a Gitano server, on loopback, that enforces the rules it is given.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ADMIN_GROUP, linkSite, type Tree } from '../lace/gitano';
import { Accounts, keyPath } from './accounts';
import { readCheckout } from './checkout';
import { capture } from './child';
import { groupPath, withMembers } from './commands/groups';
import { newUser, userPath } from './commands/users';
import { serveGitDaemon } from './doors/git-daemon';
import { LOOPBACK } from './doors/listen';
import { smartHttpFor } from './doors/smart-http';
import { serveSsh, UNIX_USER } from './doors/ssh';
import { CGIT_PATH, findCgit, HTTP_PATH, serveWeb } from './doors/web';
import type { Changes } from './git';
import { installHooks, luaHooks } from './receive';
import { Site } from './site';

export type { Ruling } from './site';

export interface SandboxOptions {
  /** A gitano-admin checkout. It is read once, and never written. */
  ruleset: string;
  /** cgit's CGI program, or `none`. By default it is looked for in the usual places. */
  cgit?: string;
  /** A git_multimail.py. */
  multimail?: string;
}

export interface Sandbox {
  site: Site;
  /** The name of its administrator. */
  admin: string;
  /** The settings with which the suite reaches it as a live server. */
  settings: Record<string, string>;
  /** What it was given and does not run, and errors in the rules. */
  warnings: string[];
  /** Passes on every question put to the rules, until called with undefined. */
  listen(listener: Site['onRuling']): void;
  stop(): Promise<void>;
}

export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const tree = readCheckout(options.ruleset);
  const cgit = options.cgit === 'none' ? undefined : (options.cgit ?? findCgit());
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'gitano-sandbox-')));
  const site = new Site(root, options.multimail);
  const controller = new AbortController();
  const { signal } = controller;
  const remove = (): void => {
    controller.abort();
    process.off('exit', remove);
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', remove);

  try {
    installHooks(site);
    const [host, key] = await Promise.all([makeKey(root, 'host'), makeKey(root, 'admin')]);
    const admin = adminFor(tree, key);
    await site.admin.create(admin.name);
    await site.change('Set up the sandbox', { ...Object.fromEntries(tree), ...admin.changes });
    const [sshPort, gitPort, webPort] = await Promise.all([
      serveSsh(site, readFileSync(join(root, 'host'), 'utf8'), signal),
      serveGitDaemon(site.repositoryRoot, signal),
      serveWeb(
        { root, repositoryRoot: site.repositoryRoot, cgit, smartHttp: smartHttpFor(site) },
        signal,
      ),
    ]);
    const web = `http://${LOOPBACK}:${webPort}`;
    return {
      site,
      admin: admin.name,
      settings: {
        GITHOST: LOOPBACK,
        GITANO: UNIX_USER,
        ACL_SSH_CONFIG: writeSshConfig(root, sshPort, host),
        ACL_GIT_URL: `git://${LOOPBACK}:${gitPort}`,
        ...(cgit && { ACL_CGIT_URL: web + CGIT_PATH }),
        ACL_HTTP_URL: web + HTTP_PATH,
      },
      warnings: [
        ...luaHooks(tree.keys()),
        ...linkSite(tree).errors.map(({ message }) => `Every action will be refused: ${message}`),
      ],
      listen(listener) {
        site.onRuling = listener;
        // The one repository that is there already, and whose public doors follow an older ruling.
        site.register(site.admin);
      },
      stop: () => site.exclusively(remove),
    };
  } catch (error) {
    remove();
    throw error;
  }
}

/** Gives the public half. */
async function makeKey(root: string, name: string): Promise<string> {
  await capture('ssh-keygen', [
    '-q',
    '-t',
    'ed25519',
    '-N',
    '',
    '-C',
    name,
    '-f',
    join(root, name),
  ]);
  return readFileSync(join(root, `${name}.pub`), 'utf8');
}

/** The sandbox's own administrator, under a name that the checkout does not use. */
function adminFor(tree: Tree, key: string): { name: string; changes: Changes } {
  const { users, groups } = new Accounts(tree);
  let name = 'admin';
  while (users.has(name)) name = `sandbox-${name}`;
  const group = groups.get(ADMIN_GROUP) ?? {
    path: groupPath(ADMIN_GROUP),
    settings: new Map([['description', 'Administrators']]),
    members: [],
  };
  const changes = {
    ...newUser(name, 'admin@example.invalid', 'Sandbox administrator'),
    [keyPath({ path: userPath(name) }, 'sandbox')]: key,
    ...withMembers(group, 'members', [...new Set([...group.members, name])]),
  };
  return { name, changes };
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
  ];
  const path = join(root, 'ssh_config');
  writeFileSync(path, `${lines.join('\n  ')}\n`);
  return path;
}
