import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { publicKey } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';
import { startServer, startWebServer } from '../../rig/server';

// Steps of a user's own, which go round the ledger.
const STEPS = `
  import { Clone, publicRemote, readRefs, send, sshRemote, step } from '${ROOT}/support';
  async function withCommit(world) {
    const clone = await Clone.init(world.folder(), world.session);
    await clone.git('commit', '--allow-empty', '--message', 'Mine');
    return clone;
  }
  const push = async (world, remote, ...flags) =>
    remote.run('receive-pack', (await withCommit(world)).directory, ['push', ...flags, remote.url, 'HEAD:refs/heads/mine']);
  const overHttp = (world, name) => world.door('http') + '/' + name + '.git';
  step('I send {text}', (world, line) => world.admin.run(line.split(' ')));
  step('I look at {name}', (world, name) => readRefs(world.server, world.admin, name));
  step('I push to {name}', (world, name) => push(world, sshRemote(world.server, world.admin, name)));
  step('I try a push to {name}', (world, name) => push(world, sshRemote(world.server, world.admin, name), '--dry-run'));
  step('I push by HTTP to {name}', (world, name) => push(world, publicRemote(world.session, overHttp(world, name))));
  step('my clone pushes to {name}', async (world, name) => (await withCommit(world)).git('push', overHttp(world, name), 'HEAD:refs/heads/mine'));
  step('I get {text}', (world, path) => send(world.session, { url: world.door('http') + path }));
  step('I post to {text}', (world, url) => send(world.session, { url, method: 'POST', body: 'a=1' }));`;

/** Each case is `[steps, state]`. */
async function expectStates(project, cases, settings) {
  const scenarios = cases.map(([steps]) => steps);
  const { output } = await project.run(scenarios, { ...settings, ACL_READ_ONLY: '1' });
  const { features } = JSON.parse(project.read('reports/results.json'));
  assert.deepEqual(
    features?.[0].sections[0].scenarios.map(({ state }, at) => `${scenarios[at]}: ${state}`),
    cases.map(([steps, state]) => `${steps}: ${state}`),
    output,
  );
  assert.deepEqual(project.list('state/gitano-acl'), []);
  return output;
}

test('a read-only run on Gitano reads, and skips whatever else any step would send', async (t) => {
  const project = new Project(t, { 'steps/own.ts': STEPS });
  const server = await startServer(
    t,
    project.ruleset('simple', (text) => `allow "Anything" [repository exact web]\n${text}`),
  );
  await server.ssh('create web');
  await server.ssh('user add ann ann@example.invalid Ann');
  let posts = 0;
  const elsewhere = await startWebServer(t, (_, response) => response.end(String(++posts)));
  const before = server.state();
  const output = await expectStates(
    project,
    [
      [
        ['the site repository web', 'admin can clone web', 'anonymous can clone web over http'],
        'proved',
      ],
      [['the site user ann', "ann can't clone gitano-admin"], 'proved'],
      ['I try a push to web', 'proved'],
      ['I send "as ann whoami"', 'proved'],
      ['a user bob', 'skipped'],
      ['admin creates repository new', 'skipped'],
      ['I send "destroy web --force"', 'skipped'],
      ['I send "create list"', 'skipped'],
      ['I send "as ann config web set description show"', 'skipped'],
      ['I send "a-command-of-the-site"', 'skipped'],
      ['I push to web', 'skipped'],
      ['I push by HTTP to web', 'skipped'],
      ['my clone pushes to web', 'skipped'],
      [`I post to "${elsewhere}/deploy"`, 'skipped'],
    ],
    server.settings,
  );
  assert.match(output, /Testing .*, read-only\.[^]*ACL_READ_ONLY=0 allows it/);
  assert.deepEqual([server.state(), posts], [before, 0]);
  assert.doesNotMatch((await server.git('.', 'ls-remote', '127.0.0.1:web')).stdout, /mine/);

  const { status, stderr } = await project.cli(['sweep'], {
    ...server.settings,
    ACL_READ_ONLY: '1',
  });
  assert.equal(status, 2);
  assert.match(stderr, /The server is only read/);
});

test('a stock Gitolite needs only sudo, and creates no wild repository for a read', async (t) => {
  const conf = `
    repo gitolite-admin
      RW+ = admin
    repo web
      RW+ = admin ann
      R = daemon nobody
    repo private/payroll
      RW+ = ann
    repo [a-z].*
      C = @all
      RW+ = CREATOR\n`;
  const server = await startGitolite({
    httpUser: 'nobody',
    editConf: () => conf,
    editRc: (rc) =>
      rc.replace(/'(create|D|no-auto-create)',/g, '').replace("'info',", "$& 'sudo',"),
  });
  t.after(server.stop);
  writeFileSync(`${server.home}/.gitolite/keydir/ann.pub`, publicKey('ann'));
  writeFileSync(`${server.home}/.gitolite/keydir/leaver.pub`, publicKey('leaver'));
  server.adminGit('add', 'keydir');
  server.adminGit('commit', '--message', 'Add ann');
  const state = () => server.state() + server.adminGit('rev-parse', 'HEAD');
  const before = state();
  const project = new Project(t, { 'steps/own.ts': STEPS });
  const known = ['the site user ann', 'the site repository web'];
  await expectStates(
    project,
    [
      [[...known, 'ann can clone web', "ann can't clone gitano-admin"], 'proved'],
      ['nothing under private/ is public', 'proved'],
      ['no one except ann can clone private/payroll', 'proved'],
      ['no one except ann can force-push any branch in private/payroll', 'proved'],
      ['no one can force-push branch master in web', 'skipped'],
      ['leaver has no access', 'wrong'],
      ['I try a push to web', 'proved'],
      ['a user bob', 'skipped'],
      ['I look at new', 'skipped'],
      ['I try a push to new', 'skipped'],
      ['I push to web', 'skipped'],
      ['I get "/new.git/info/refs?service=git-upload-pack"', 'skipped'],
      ['I get "/desc?web+changed"', 'skipped'],
    ],
    server.settings,
  );

  // The leak is found, and left as it is. A door that serves nothing proves nothing, and hides no other.
  writeFileSync(`${server.home}/repositories/private/payroll.git/git-daemon-export-ok`, '');
  const noHttp = await startWebServer(t, (_, response) => response.writeHead(404).end());
  await expectStates(
    project,
    [
      ['nothing under private/ is public', 'wrong'],
      ['no one except ann can clone private/payroll', 'wrong'],
      [['the site repository web', "anonymous can't clone web over http"], 'skipped'],
    ],
    { ...server.settings, ACL_HTTP_URL: noHttp },
  );

  // Taken for a Gitano, it would be asked for gitano-admin.
  const mistaken = { ...server.settings, ACL_SERVER: 'gitano', ACL_HTTP_URL: 'none' };
  assert.equal(
    (await project.run(['I look at web'], { ...mistaken, ACL_READ_ONLY: '1' })).status,
    1,
  );
  assert.equal(state(), before);
});

test('the features that describe writes pass on the server, read-only', async (t) => {
  const conf = `
    repo gitolite-admin
      RW+ = admin
    repo web
      R = daemon
    repo people/CREATOR/..*
      C = admin
      RW+ = CREATOR\n`;
  const server = await startGitolite({
    editConf: () => conf,
    editRc: (rc) => rc.replace("'info',", "$& 'sudo',"),
  });
  t.after(server.stop);
  const project = new Project(t, { 'conf/gitolite.conf': conf });
  await project.cli(['describe']);
  const doors = { ACL_HTTP_URL: 'none', ACL_CGIT_URL: 'none' };
  const env = { ...server.settings, ...doors, ACL_READ_ONLY: '1' };
  const { status, output } = await project.cucumber([], env);
  assert.equal(status, 0, output);
  assert.match(output, /Who gets in .*: 3 proved[^]*except web using git: the public/);
  assert.doesNotMatch(output, /ACL_READ_ONLY=0/);
});

test('by default a live Gitolite is only read, so a rule that was edited there stays', async (t) => {
  const server = await startGitolite({
    editConf: (conf) => `${conf}\nrepo web\n  RW+ = admin\n`,
  });
  t.after(server.stop);
  appendFileSync(`${server.home}/.gitolite/conf/gitolite.conf`, 'repo web\n  RW dev/ = ann\n');
  server.run('gitolite', 'compile');
  const state = () =>
    server.run('cat', '.gitolite/conf/gitolite.conf') + server.adminGit('rev-parse', 'HEAD');
  const before = state();

  const project = new Project(t);
  const byDefault = { ...server.settings, ACL_READ_ONLY: undefined };
  const { output } = await project.run(['a user bob', 'admin can log in'], byDefault);
  assert.equal(state(), before);
  assert.match(output, /Skipped 1: .*ACL_READ_ONLY=0.*replace.*edited on the server/);
  const swept = await project.cli(['sweep', '--older-than', '0'], byDefault);
  assert.equal(swept.status, 2);
  assert.match(swept.stderr, /ACL_READ_ONLY=0/);
});
