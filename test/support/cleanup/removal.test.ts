import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { test } from 'node:test';
import { feature, Project, ROOT } from '../../rig/project';
import { relayAll } from '../../rig/relay';
import { startServer } from '../../rig/server';

const SCENARIO = [
  'a user ann in group crew',
  'admin creates repository web',
  'the test does it',
  'ann can clone web',
];

for (const [signal, status, args, toGroup] of [
  ['SIGINT', 130, ['--parallel', '0'], true],
  ['SIGTERM', 143, ['--parallel', '0'], false],
  ['SIGINT', 130, ['--parallel', '2'], true],
  ['SIGTERM', 143, ['--parallel', '2'], false],
]) {
  test(`${signal} cleans up, with ${args.join(' ')}`, async (t) => {
    const server = await startServer(t);
    const before = server.state();
    const project = new Project(t, { 'features/a.feature': feature(...Array(30).fill(SCENARIO)) });
    let reached = 0;
    await project.on({
      it: () => reached++ || process.kill(toGroup ? -run.child.pid : run.child.pid, signal),
    });
    const run = project.cucumber(args, server.settings, { detached: true });
    const result = await run;
    assert.equal(result.status, status, result.output);
    assert.ok(reached < 30);
    assert.deepEqual(
      [server.state(), project.list('tmp'), project.list('state/gitano-acl')],
      [before, [], []],
    );
  });
}

test('a step creates nothing more once the run is interrupted', async (t) => {
  const server = await startServer(t);
  const project = new Project(t, { 'features/a.feature': feature('a user ann in group crew') });
  const created = [];
  server.listen(({ facts: { operation } }) => {
    if (!['useradd', 'groupadd'].includes(operation)) return;
    if (created.push(operation) === 1) run.child.kill('SIGINT');
  });
  const run = project.cucumber(['--parallel', '0'], server.settings);
  const { status, output } = await run;
  assert.deepEqual([status, created], [130, ['useradd']], output);
});

test('an ssh that Ctrl-C kills as it starts is started again', async (t) => {
  const server = await startServer(t);
  const project = new Project(t, {
    'bin/ssh': `#!/bin/sh
      case " $* " in *" -M "*) mkdir killed 2>/dev/null && kill -INT $$ ;; esac
      PATH=\${PATH#*:} exec ssh "$@"`,
  });
  chmodSync(project.path('bin/ssh'), 0o755);
  const PATH = `${project.path('bin')}:${process.env.PATH}`;
  const { status, output } = await project.run([SCENARIO], { ...server.settings, PATH });
  assert.equal(status, 0, output);
  assert.ok(project.list('.').includes('killed'));
});

test('after SIGKILL, sweep removes what the dead run left, and spares one still going', async (t) => {
  const server = await startServer(t);
  const before = server.state();
  const [dead, going] = [0, 1].map(
    () => new Project(t, { 'features/a.feature': feature(SCENARIO) }),
  );
  going.env.XDG_STATE_HOME = dead.env.XDG_STATE_HOME;
  await dead.on({ it: () => killed.child.kill('SIGKILL') });
  const killed = dead.cucumber(['--parallel', '0'], server.settings);
  await killed;

  const seen = {};
  await going.on({
    async it() {
      const crowded = server.state();
      seen.unnamed = await dead.cli(['sweep']);
      seen.dry = await dead.cli(['sweep', '--dry-run'], server.settings);
      seen.states = [server.state(), crowded];
      seen.real = await dead.cli(['sweep'], server.settings);
    },
  });
  const { status, output } = await going.cucumber(['--parallel', '0'], server.settings);
  assert.equal(status, 0, output);
  assert.deepEqual([seen.unnamed.status, seen.dry.status, seen.real.status], [2, 0, 0]);
  assert.deepEqual(...seen.states);
  assert.match(
    seen.dry.stdout,
    /^spared.*\nwould remove user ann\w+\nwould remove group crew\w+\nwould remove repository web\w+\n$/,
  );
  assert.equal(seen.real.stdout, seen.dry.stdout.replaceAll('would remove', 'removed'));
  assert.deepEqual(
    [server.state(), dead.list('state/gitano-acl'), dead.list('tmp')],
    [before, [], []],
  );
});

test('a journal of version 1 opens, cut short or not, and an unknown version is left alone', async (t) => {
  const server = await startServer(t);
  for (const name of ['left', 'since-taken']) await server.ssh(`create ${name}`);
  const stored = readFileSync(`${ROOT}/test/fixtures/journal-1.jsonl`, 'utf8')
    .replace('PORT', server.sshPort)
    .replace('HOST', hostname());
  const project = new Project(t, {
    'state/gitano-acl/a.jsonl': `${stored}{"add":{"ki`,
    'state/gitano-acl/b.jsonl': '{"version":2}\n',
  });
  const { status, stdout, stderr } = await project.cli(['sweep'], server.settings);
  assert.deepEqual([status, stdout], [1, 'removed repository left\n']);
  assert.match(stderr, /b\.jsonl.*version 1/);
  assert.deepEqual(
    [server.state().repositories, project.list('state/gitano-acl')],
    [['gitano-admin', 'since-taken'], ['b.jsonl']],
  );
});

test('one failed removal does not stop the rest, and fails the run with what remains', async (t) => {
  const project = new Project(t);
  const server = await startServer(
    t,
    project.ruleset(
      'simple',
      (text) => `deny "Keep it" [operation exact groupdel] [targetgroup prefix crew]\n${text}`,
    ),
  );
  const { status, failures } = await project.run([SCENARIO], server.settings);
  assert.equal(status, 1);
  assert.match(failures[0].message, /sweep[^]*group crew\w+ remains:[^]*Keep it/);
  assert.deepEqual(
    [[...server.site.accounts.users.keys()], server.state().repositories],
    [['admin'], ['gitano-admin']],
  );
  assert.equal((await project.cli(['sweep'], server.settings)).status, 1);
});

test("a timed-out step's children are gone before cleanup starts", async (t) => {
  const server = await startServer(t);
  const relays = await relayAll(server.settings, server.sshPort);
  t.after(relays.stop);
  const project = new Project(t, {
    'steps/hasty.ts': `
      import { When } from '${ROOT}/node_modules/@cucumber/cucumber';
      import { clone } from '${ROOT}/support/actions/doors';
      When('a hasty clone', { timeout: 500 }, function () { return clone(this, { who: 'admin', login: { door: 'git' }, expected: 'allowed' }, 'web'); });`,
  });
  const open = {};
  await project.on({
    hang: () => relays.git.set('hang'),
    after: () => (open.before = relays.git.clients()),
  });
  server.listen(
    ({ facts }) => facts.operation === 'destroyrepo' && (open.during = relays.git.clients()),
  );
  const { failures } = await project.run(
    [['admin creates repository web', 'the test does hang', 'a hasty clone']],
    relays.settings,
  );
  assert.match(failures[0].message, /timed out/);
  assert.deepEqual(open, { before: 1, during: 0 });
});
