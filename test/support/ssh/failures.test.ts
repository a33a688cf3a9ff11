// What goes wrong at a real sshd, and the cause that is given.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Clone } from '../../../support/clients/clone';
import { Gitano } from '../../../support/clients/gitano';
import { readRefs } from '../../../support/clients/refs';
import { push, read, sshRemote } from '../../../support/clients/remote';
import { KeyRejected } from '../../../support/errors';
import { AdminConnection } from '../../../support/ssh/admin-connection';
import { checkQuietLogin, connectionFailure, describeFailure } from '../../../support/ssh/failures';
import { generateKey } from '../../../support/ssh/keys';
import { findRoute } from '../../../support/ssh/route';
import { Ssh } from '../../../support/ssh/ssh';
import { UserConnection } from '../../../support/ssh/user-connection';
import { Session } from '../../../support/tasks/session';
import { Project } from '../../rig/project';
import { makeKey, startPenalisingSshd, startSshd, unixUser } from '../../rig/sshd';

/** A plain Unix account behind the alias `work`. It takes the admin's key, and `annsKey`. */
async function account(t, start = startSshd) {
  const project = new Project(t);
  const annsKey = generateKey('ed25519');
  project.write({ '.ssh/authorized_keys': makeKey(project.path('key')) + annsKey.public });
  const sshd = await start(project.folder);
  t.after(sshd.stop);
  project.write({
    known: `[127.0.0.1]:${sshd.port} ${sshd.hostKey}`,
    config: `Host work
      HostName 127.0.0.1
      Port ${sshd.port}
      User ${unixUser}
      IdentityFile ${project.path('key')}
      UserKnownHostsFile ${project.path('known')}`,
  });
  const address = { user: unixUser, host: 'work', config: project.path('config') };
  const route = await findRoute(address, new AbortController().signal);
  function open(name, connection) {
    t.after(() => connection.close());
    return new Ssh(name, connection, new Session(30));
  }
  const newAdmin = (user = unixUser) => open('admin', new AdminConnection({ ...address, user }));
  const admin = newAdmin();
  const newUser = (key = annsKey) =>
    open('ann', new UserConnection('ann', key, route, admin.connection));
  return { project, sshd, admin, newAdmin, newUser };
}

test("an alias's own User is not used, and the failure names GITANO", async (t) => {
  const { newAdmin } = await account(t);
  await assert.rejects(
    newAdmin('git').connect(),
    /Permission denied[^]*not git, name it in GITANO/,
  );
});

test('a line printed at login is named, by every kind of git command', async (t) => {
  const login = 'ForceCommand . ./login; eval "$SSH_ORIGINAL_COMMAND"';
  const { project, admin, newUser } = await account(t, (home) =>
    startSshd(home, [login.replace('./', `${home}/`)]),
  );
  const repository = project.path('web.git');
  execFileSync('git', ['init', '--quiet', '--bare', '--object-format=sha1', repository]);
  const server = new Gitano();
  const clone = await Clone.init(project.path('clone'), admin.session);
  const id = await clone.change('a.txt');
  const commands = [admin, newUser()].flatMap((by) => {
    const remote = sshRemote(server, by, repository);
    const git = (service, ...args) => read(remote, service, clone.directory, args);
    return [
      () => readRefs(server, by, repository),
      () => git('upload-pack', 'ls-remote', remote.url),
      () => git('upload-archive', 'archive', `--remote=${remote.url}`, '--list'),
      () => push(server, remote, clone.directory, [`${id}:refs/heads/master`]),
    ];
  });

  project.write({ login: 'echo Welcome to the server' });
  for (const command of commands)
    await assert.rejects(command(), /prints text at login.*\n {2}Welcome to the server$/);
  project.write({ login: 'echo Welcome to the server >&2' });
  for (const command of commands) assert.equal((await command()).outcome, 'allowed');
});

test("whatever comes ahead of git's answer is quoted, and nothing else is taken for it", () => {
  const answers = [40, 64].map((size) => `0099${'a'.repeat(size)} HEAD\0thin-pack\n0000`);
  for (const answer of [...answers, '0000', '0008ACK\n0000', '0012ERR not today']) {
    checkQuietLogin('it', answer);
    for (const text of ['2026-12-20\n', 'cafe', 'Up 0000 days\n', '\n']) {
      assert.throws(
        () => checkQuietLogin('it', text + answer),
        ({ message }) => message.endsWith(`:\n  ${text.trim() || '(a blank line)'}`),
      );
    }
  }
  for (const refusal of ['', 'Ruleset denied action\n']) checkQuietLogin('it', refusal);
});

test(
  'a penalty for a rejected key is named and waited out, by test users and the admin',
  { timeout: 120_000 },
  async (t) => {
    const { sshd, admin, newAdmin, newUser } = await account(t, (home) =>
      startPenalisingSshd(home, 6),
    );
    const notes = t.mock.method(process.stderr, 'write', () => true).mock;
    await assert.rejects(newUser(generateKey('ed25519')).connect(), KeyRejected);
    while (!sshd.hasPenalised()) await sleep(10, undefined, { signal: t.signal });
    const replies = await Promise.all([admin, newAdmin(), newUser()].map((by) => by.run(['true'])));
    assert.deepEqual(
      replies.map(({ status }) => status),
      [0, 0, 0],
    );
    assert.equal(notes.callCount(), 2);
    assert.match(notes.calls[0].arguments[0], /PerSourcePenalties.*Waiting/);
  },
);

test('a penalty that does not end fails with its cure, though most tries see only a reset', async (t) => {
  t.mock.method(process.stderr, 'write', () => true);
  const greetings = ['Not allowed at this time\r\n'];
  const connect = () =>
    Promise.reject(connectionFailure('No', 'ECONNRESET', greetings.pop() ?? ''));
  const ssh = new Ssh('ann', { connect }, new Session(0.5));
  await assert.rejects(ssh.connect(), /PerSourcePenaltyExemptList/);
});

test('a hang-up is never the whole message, and a key that gets a shell is named', async (t) => {
  const hangUp = 'fatal: the remote end hung up unexpectedly\n';
  assert.match(describeFailure('it', { status: 128 }, hangUp), /server's log/);
  const { admin } = await account(t);
  await assert.rejects(new Gitano().list(admin, 'user'), /key gets a shell/);
});
