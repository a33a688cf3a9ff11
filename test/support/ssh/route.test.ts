// The caller's own set-up: ssh configuration of every kind, through real OpenSSH, and git settings.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { Project, SEVEN } from '../../rig/project';
import { startServer } from '../../rig/server';
import { makeKey, startSshd, unixUser } from '../../rig/sshd';

const TOUR = [
  'a user ann',
  'admin creates repository private/web',
  'admin can create branch master in private/web',
  "ann can't clone private/web using ssh",
];

test('an alias, IPv6, hashed known hosts, an encrypted key in the agent, an open ControlMaster and a strict sshd', async (t) => {
  const gitolite = await startGitolite({
    sshdOptions: ['ListenAddress [::1]:$PORT', 'MaxSessions 1', 'MaxStartups 1', 'MaxAuthTries 2'],
  });
  t.after(gitolite.stop);
  const { home, sshd } = gitolite;
  const project = new Project(t, {
    known: `[::1]:${sshd.port} ${sshd.hostKey}`,
    askpass: '#!/bin/sh\necho passphrase\n',
  });
  chmodSync(project.path('askpass'), 0o700);
  project.write({
    config: `Host work
      HostName ::1
      Port ${sshd.port}
      IdentityFile ${home}/admin
      UserKnownHostsFile known
      ControlMaster auto
      ControlPath ${project.path('master')}
      ControlPersist 60
      RequestTTY force`,
  });
  const env = {
    ...project.env,
    SSH_AUTH_SOCK: project.path('agent'),
    SSH_ASKPASS: project.path('askpass'),
    SSH_ASKPASS_REQUIRE: 'force',
  };
  const run = (file, ...args) =>
    execFileSync(file, args, { cwd: project.folder, env, stdio: 'ignore' });
  const agent = spawn('ssh-agent', ['-D', '-a', env.SSH_AUTH_SOCK]);
  t.after(() => agent.kill());
  await once(agent.stdout, 'data');
  run('ssh-keygen', '-H', '-f', 'known');
  run('ssh-keygen', '-p', '-N', 'passphrase', '-f', `${home}/admin`);
  run('ssh-add', `${home}/admin`);
  run('ssh', '-F', 'config', '-T', 'work', 'info');

  const before = gitolite.state();
  const settings = {
    ...gitolite.settings,
    GITHOST: 'work',
    ACL_SSH_CONFIG: 'config',
    SSH_AUTH_SOCK: env.SSH_AUTH_SOCK,
  };
  const { status, output } = await project
    .run([TOUR], settings)
    .finally(() => run('ssh', '-F', 'config', '-O', 'exit', 'work'));
  assert.equal(status, 0, output);
  assert.equal(gitolite.state(), before);
});

test('ProxyJump through two hosts, and ProxyCommand', async (t) => {
  const server = await startServer(t);
  const project = new Project(t);
  project.write({ '.ssh/authorized_keys': makeKey(project.path('key')) });
  const jump = await startSshd(project.folder, ['LogLevel VERBOSE']);
  t.after(jump.stop);
  project.write({ known: `[127.0.0.1]:${jump.port} ${jump.hostKey}` });
  const hop = `Host hop*\nHostName 127.0.0.1\nUser ${unixUser}\nPort ${jump.port}\nIdentityFile key\nUserKnownHostsFile known\n`;
  for (const [proxy, logins] of [
    [`ProxyJump hop1,${unixUser}@hop2:${jump.port}`, 4],
    ['ProxyCommand ssh -F config -W %h:%p hop', 6],
  ]) {
    project.write({ config: `${readFileSync(server.settings.ACL_SSH_CONFIG)}${proxy}\n${hop}` });
    const { status, output } = await project.run([TOUR], {
      ...server.settings,
      ACL_SSH_CONFIG: 'config',
    });
    assert.equal(status, 0, output);
    assert.equal(jump.log().match(/Accepted publickey/g).length, logins);
  }
});

test("the caller's git settings, locale and odd folders change no verdict", async (t) => {
  const tmp = `tmp/it's 100% a long name with spaces${', and more'.repeat(8)}`;
  const project = new Project(t, {
    [`${tmp}/.keep`]: '',
    'my home/hooks/pre-push': '#!/bin/sh\nexit 1\n',
    'my home/.config/git/ignore': '*\n',
    'my home/.gitconfig': `[commit]\ngpgsign = true\n[tag]\ngpgsign = true\n[init]\ndefaultBranch = main\n[core]\nhooksPath = ~/hooks\n[url "file:///nowhere/"]\ninsteadOf = git://\n`,
  });
  chmodSync(project.path('my home/hooks/pre-push'), 0o700);
  const { output } = await project.cucumber([SEVEN], {
    HOME: project.path('my home'),
    TMPDIR: project.path(tmp),
    GIT_DIR: '/nowhere',
    GIT_WORK_TREE: '/nowhere',
    GIT_SSH_COMMAND: 'false',
    GIT_CONFIG_PARAMETERS: "'protocol.allow=never'",
    LANGUAGE: 'de',
    LC_ALL: 'de_DE.UTF-8',
  });
  assert.match(output, /7 scenarios \(7 passed\)/);
  assert.deepEqual(project.list(tmp), []);
});
