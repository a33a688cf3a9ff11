// The sandbox as plain OpenSSH and git see it.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { execa } from 'execa';
import { Project, ROOT } from '../../../rig/project';
import { startServer } from '../../../rig/server';
import { makeKey } from '../../../rig/sshd';

test('commands answer on the right stream, with the right status', async (t) => {
  const { ssh, site } = await startServer(t);
  const canary = `${site.root}/canary`;
  for (const [command, status, stdout, stderr = /^(\[gitano\] .*\n?)*$/] of [
    ['', 1, /^$/, /No command provided/],
    ['frobnicate', 1, /^$/, /Unknown command: frobnicate/],
    ['user add', 1, /^$/, /Validation of command line failed/],
    ['user add ../x x@y X', 1, /^$/, /not a valid name/],
    [`user add ann ann@example.invalid Ann $(touch ${canary})`, 0, /^$/, /Committed/],
    ['user add ann a@b A', 1, /^$/, /already exists/],
    ['user', 0, /^ann:Ann \$\(touch/m, /^$/],
    ['group add devs The devs', 0, /^$/],
    ['group add all Everyone', 0, /^$/],
    ['group adduser devs ann', 0, /^$/],
    ['group addgroup all devs', 0, /^$/],
    ['group addgroup devs all', 1, /^$/, /contains itself/],
    ['group show all', 0, /^all:Everyone\n \[\] devs$/],
    ['as ann whoami', 0, /User name: ann\n[^]*all: Everyone\n +devs: The devs/],
    ['as ann as admin whoami', 1, /^$/, /Cannot use 'as' to run 'as'/],
    [
      'as ann create x',
      1,
      /^$/,
      /CRIT: Repository creation is not permitted.\n.*Ruleset denied action.*\n.*FATAL: Not authorised/,
    ],
    ['as ann sshkey add main', 1, /^$/, /did not smell like/],
    ['as ann sshkey list', 0, /^$/, /WARNING/],
    ['sshkey del sandbox', 1, /^$/, /in use/],
    ['create /../a//.b.git ann', 0, /^$/, /Repository a\/b created ok/],
    ['create a/b.git/inside', 1, /^$/, /not a usable/],
    ['config a/b set project.readers.* one two', 0, /^$/],
    ['copy a/b c', 0, /^$/],
    ['config c show', 0, /project.owner: ann\nproject.readers.i_1: one two/, /^$/],
    ['config c set project.owner nobody', 1, /^$/, /does not exist/],
    ['rename c a/b', 1, /^$/, /Destination location is in use/],
    ['ls', 0, /^RW +a\/b\nRW +c\nRW +gitano-admin$/, /^$/],
    ['destroy nothing --force', 1, /^$/, /Cannot destroy a repository which does not exist/],
    ['destroy gitano-admin --force', 1, /^$/, /cannot run without/],
    ['user rename ann rob.ert --force', 0, /^$/],
    ['group show devs', 0, / => rob.ert/],
    ['help admin', 0, /^$/, /as --A- Become someone else/],
  ]) {
    const reply = await ssh(command);
    assert.equal(reply.exitCode, status, `${command}: ${reply.all}`);
    assert.match(reply.stdout, stdout, command);
    assert.match(reply.stderr, stderr, command);
  }
  assert.ok(!existsSync(canary));
});

test('a token confirms a removal, until the state changes', async (t) => {
  const { ssh, site } = await startServer(t);
  const tokenFor = async (command) =>
    /^\[gitano\] +([0-9a-f]{40})$/m.exec((await ssh(command)).stderr)[1];
  await ssh('create web');
  await ssh('group add devs Devs');
  for (const [command, change] of [
    ['destroy web', 'config web set a b'],
    ['group del devs', 'group add more More'],
  ]) {
    const stale = await tokenFor(command);
    await ssh(change);
    assert.match((await ssh(`${command} ${stale}`)).stderr, /token does not match/);
    assert.equal((await ssh(`${command} ${await tokenFor(command)}`)).exitCode, 0);
  }
  assert.ok(!site.repositories.has('web') && !site.accounts.groups.has('devs'));
});

test('gitano-admin is a real repository, whose pushed rules apply at once unless they are broken', async (t) => {
  const { ssh, git, settings } = await startServer(t);
  const project = new Project(t);
  await ssh('create web');
  await ssh('user add ann ann@example.invalid Ann');
  await git(project.folder, 'clone', '127.0.0.1:gitano-admin', 'admin');
  assert.match(project.read('admin/users/ann/user.conf'), /real_name "Ann"/);
  const core = project.read('admin/rules/core.lace');
  const push = async (rule) => {
    project.write({ 'admin/rules/core.lace': `${rule}\n${core}`, 'admin/large': randomBytes(5e6) });
    await git(project.path('admin'), 'add', '--all');
    await git(project.path('admin'), 'commit', '-m', 'Edit');
    return git(project.path('admin'), 'push');
  };
  const isPublic = async () =>
    (await git(project.folder, 'ls-remote', `${settings.ACL_GIT_URL}/web`)).exitCode === 0;
  assert.match((await push('deny x nonsense')).stderr, /rules\/core.lace:1:8[^]*hook declined/);
  assert.ok(await isPublic());
  assert.equal((await push('deny Closed [user exact gitano/anonymous]')).exitCode, 0);
  assert.ok(!(await isPublic()));
});

test("a push's facts: object types, tags and tree changes", async (t) => {
  const project = new Project(t, { 'work/kept': '1', 'work/gone': '2', 'work/old': '3' });
  const ruleset = project.ruleset(
    'simple',
    (text) => `deny x [newtype exact blob] [target_tree exact x]\n${text}`,
  );
  const server = await startServer(t, ruleset);
  const git = (...args) => server.git(project.path('work'), ...args);
  const pushed = [];
  server.listen(({ facts }) => facts.ref && pushed.push(facts));
  await server.ssh('create web');
  for (const args of [
    'init',
    'add .',
    'commit -m 1',
    'push 127.0.0.1:web HEAD:refs/tags/v1',
    'rm gone',
    'mv old new',
  ])
    await git(...args.split(' '));
  project.write({ 'work/kept': '4', 'work/doc/added': '5' });
  for (const args of ['add .', 'commit -m 2', 'tag -a -m 2 v1', 'push -f 127.0.0.1:web v1'])
    await git(...args.split(' '));
  const expected = {
    operation: 'updaterefff',
    oldtype: 'commit',
    newtype: 'tag',
    newtaggedtype: 'commit',
    target_tree: ['doc', 'doc/added', 'kept', 'new'],
    'treediff/added': ['doc/added'],
    'treediff/deleted': ['gone'],
    'treediff/modified': ['kept'],
    'treediff/renamed': ['old'],
    'treediff/renamedto': ['new'],
  };
  assert.deepEqual(pushed[1], { ...pushed[1], ...expected });
});

test("it loads a site's own users and groups, names a file that is no hook, and leaves nothing behind", async (t) => {
  const project = new Project(t);
  const ruleset = project.ruleset('simple');
  project.write({
    'ruleset/users/staff/admin/user.conf': 'real_name = "Theirs"\n',
    'ruleset/users/staff/admin/laptop.key': makeKey(project.path('key')),
    'ruleset/groups/teams/ops.conf': 'members["*"] "admin"\n',
    'ruleset/global-hooks/updtae.lua': '',
    'ruleset/site.conf': 'log_prefix "ours"\n',
  });
  const { ssh, site, copy, stop } = await startServer(t, ruleset);
  assert.match(copy.warnings.join('\n'), /^The sandbox does not run global-hooks.updtae.lua.*$/);
  assert.match((await ssh('whoami')).stdout, /User name: sandbox-admin/);
  assert.match((await ssh('as admin whoami')).stdout, /Theirs[^]*laptop[^]*ops/);
  assert.match((await ssh('create web')).stderr, /^\[ours\] /);
  await stop();
  assert.ok(!existsSync(site.root));
  assert.deepEqual(readdirSync(`${ruleset}/users`), ['staff']);
});

test('the shell scripts pass shellcheck', async () => {
  const scripts = [
    '.ci/run',
    ...readdirSync(`${ROOT}/scripts`)
      .filter((name) => name.endsWith('.sh'))
      .map((name) => `scripts/${name}`),
    'bench/steps.sh',
    'rulesets/simple/gitolite/repository-members',
  ];
  await execa('shellcheck', scripts, { cwd: ROOT });
});
