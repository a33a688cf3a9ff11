// A throwaway Gitolite behind a real sshd, with real git daemon, http-backend and cgit.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runChild } from '../../lib/sandbox/programs';
import { serveGitDaemon } from '../../lib/sandbox/doors/git-daemon';
import { findCgit, serveWeb } from '../../lib/sandbox/doors/web';
import { makeKey, startSshd, unixUser } from './sshd';

const POLICY = join(__dirname, '../../rulesets/simple/gitolite');
const same = (text) => text;

/**
 * `editConf` and `editRc` can change gitolite.conf and .gitolite.rc. With `httpUser`, HTTP is
 * Gitolite's own mode, and that is its HTTP_ANON_USER.
 */
export async function startGitolite({
  editConf = same,
  editRc = same,
  sshdOptions = [],
  httpUser = '',
} = {}) {
  const home = mkdtempSync(join(tmpdir(), 'gitolite-'));
  const env = { PATH: process.env.PATH, HOME: home, USER: unixUser };
  const run = (file, ...args) =>
    execFileSync(file, args, { env, cwd: home, encoding: 'utf8', stdio: 'pipe' });
  const controller = new AbortController();

  const stop = () => {
    controller.abort();

    process.off('exit', stop);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', stop);

  makeKey(`${home}/admin`);
  mkdirSync(`${home}/.gitolite/logs`, { recursive: true });
  const rc = run('gitolite', 'print-default-rc')
    .replace(/# ('(create|D|no-auto-create)',)/g, '$1')
    .replace(/'(git-config|gitweb)',/g, '')
    .replace('%RC = (', httpUser ? `$&\n    HTTP_ANON_USER => '${httpUser}',` : '$&')
    .replace('%RC = (', `$&\n    GROUPLIST_PGM => '${POLICY}/repository-members',`);
  writeFileSync(`${home}/.gitolite.rc`, editRc(rc));
  writeFileSync(
    `${home}/.gitconfig`,
    '[user]\nname = Test\nemail = test@example.invalid\n[init]\ndefaultBranch = master\n',
  );
  run('gitolite', 'setup', '-pk', `${home}/admin.pub`);
  const repositoryRoot = `${home}/repositories`;
  const adminGit = (...args) =>
    run(
      'git',
      `--git-dir=${repositoryRoot}/gitolite-admin.git`,
      `--work-tree=${home}/.gitolite`,
      ...args,
    );
  writeFileSync(
    `${home}/.gitolite/conf/gitolite.conf`,
    editConf(readFileSync(`${POLICY}/gitolite.conf`, 'utf8')),
  );
  adminGit('commit', '--all', '--message', 'Use the simple policy');
  run('gitolite', 'setup');

  const sshd = await startSshd(home, sshdOptions);
  controller.signal.addEventListener('abort', sshd.stop);
  writeFileSync(`${home}/known_hosts`, `[127.0.0.1]:${sshd.port} ${sshd.hostKey}`);
  writeFileSync(
    `${home}/ssh_config`,
    `IdentityFile "${home}/admin"\nIdentitiesOnly yes\nUserKnownHostsFile "${home}/known_hosts"\n`,
  );
  const smartHttp = (streams, url, cgi) => {
    const env = { ...cgi, GIT_PROJECT_ROOT: repositoryRoot };
    if (!httpUser) return runChild('git', ['http-backend'], streams, { env });
    const REQUEST_URI = url.pathname + url.search;
    return runChild(
      `${run('gitolite', 'query-rc', '-n', 'GL_BINDIR')}/gitolite-shell`,
      [],
      streams,
      {
        env: { ...env, REQUEST_URI, GITOLITE_HTTP_HOME: home, GIT_HTTP_EXPORT_ALL: '1' },
      },
    );
  };
  const gitPort = await serveGitDaemon(repositoryRoot, controller.signal);
  const webPort = await serveWeb(
    { root: home, repositoryRoot, cgit: findCgit(), smartHttp },
    controller.signal,
  );
  /** Gitolite 3.6.14 follows the branch that HEAD names. An older one gets a hook that does the same. */
  function renameAdminBranch(branch) {
    adminGit('branch', '--move', branch);
    const hook = `${repositoryRoot}/gitolite-admin.git/hooks/post-update`;
    const script = `git --work-tree="$HOME/.gitolite" checkout -qf ${branch} && gitolite compile && gitolite trigger POST_COMPILE`;
    rmSync(hook);
    writeFileSync(hook, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return {
    renameAdminBranch,
    home,
    sshd,
    stop,
    /** Runs a program on the server, as the hosting user. */
    run,
    /** git in gitolite-admin, with the server's own checkout. */
    adminGit,
    /** What is in gitolite-admin, and which repositories there are. */
    state: () => adminGit('ls-tree', '-r', 'HEAD') + run('gitolite', 'list-phy-repos'),
    settings: {
      ACL_SERVER: 'gitolite',
      ACL_READ_ONLY: '0',
      GITHOST: `127.0.0.1:${sshd.port}`,
      GITANO: unixUser,
      ACL_SSH_CONFIG: `${home}/ssh_config`,
      ACL_GIT_URL: `git://127.0.0.1:${gitPort}`,
      ACL_CGIT_URL: `http://127.0.0.1:${webPort}/cgit`,
      ACL_HTTP_URL: `http://127.0.0.1:${webPort}/git`,
    },
  };
}
