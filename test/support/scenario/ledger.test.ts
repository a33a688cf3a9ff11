import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, ROOT, SEVEN } from '../../rig/project';
import { startServer } from '../../rig/server';

async function withResidents(t, ruleset) {
  const server = await startServer(t, ruleset);
  for (const command of [
    'user add tstusr real@example.invalid Real',
    'group add tstrepo Real',
    'create tstrepo',
    'create private/tstrepo',
  ]) {
    assert.equal((await server.ssh(command)).exitCode, 0);
  }
  const refs = () =>
    Promise.all(
      ['tstrepo', 'private/tstrepo'].map(
        async (name) => (await server.ssh(`git-upload-pack ${name}`, '0000')).stdout,
      ),
    );
  return {
    ...server,
    snapshot: async () => [server.state(), server.site.admin.settings, await refs()],
  };
}

test('runs, workers and shards share a server, and leave its real tstusr and tstrepo alone', async (t) => {
  const server = await withResidents(t);
  const before = await server.snapshot();
  const projects = [new Project(t), new Project(t), new Project(t)];
  const extra = [
    ['--parallel', '2'],
    ['--shard', '1/2'],
    ['--shard', '2/2'],
  ];
  const results = await Promise.all(
    projects.map((project, n) => project.cucumber([SEVEN, ...extra[n]], server.settings)),
  );
  assert.deepEqual(
    results.map(({ stdout }) => /\d scenarios \(.*\)/.exec(stdout)?.[0]),
    [7, 4, 3].map((n) => `${n} scenarios (${n} passed)`),
    results.map(({ output }) => output).join(),
  );
  assert.deepEqual(await server.snapshot(), before);
  for (const project of projects) {
    assert.deepEqual([project.list('tmp'), project.list('state/gitano-acl')], [[], []]);
    assert.doesNotMatch(
      project.read('reports/cucumber.html'),
      /PRIVATE KEY|AAAAC3Nza|real@example|tstusrx/,
    );
  }
});

test('with exact names, a clash fails and changes nothing', async (t) => {
  const server = await withResidents(t);
  const before = await server.snapshot();
  const clashes = [
    'admin creates user tstusr',
    'admin creates group tstrepo',
    'admin creates repository tstrepo',
    'no tstusr user exists on server',
  ];
  const rename = ['admin creates repository mine', 'admin renames repository mine to tstrepo'];
  const { failures } = await new Project(t).run(
    [...clashes, rename, 'admin removes repository tstrepo'],
    { ...server.settings, ACL_EXACT_NAMES: '1' },
  );
  assert.deepEqual(
    failures.map(({ message }) => /already exists|never made/.exec(message)?.[0]),
    [...Array(5).fill('already exists'), 'never made'],
  );
  assert.deepEqual(await server.snapshot(), before);
});

test('under rules that allow everything, the features go red and alter nothing else', async (t) => {
  const project = new Project(t);
  const server = await withResidents(
    t,
    project.ruleset('simple', () => 'allow "Anything"\n'),
  );
  const before = await server.snapshot();
  const paths = ['common', 'simple/public-repositories.feature'].map(
    (path) => `${ROOT}/features/${path}`,
  );
  const { status, output } = await project.cucumber(paths, server.settings);
  assert.equal(status, 1);
  assert.match(output, /✗ yes, not no/);
  assert.doesNotMatch(output, /Cleanup failed/);
  const { failures } = await project.run(
    [
      'admin removes repository gitano-admin',
      'admin fast-forwards branch master in gitano-admin',
      'admin configures gitano-admin',
      'admin removes user admin',
      'admin adds a key for admin',
      ['a user ann', 'admin adds user ann to group gitano-admin'],
    ],
    server.settings,
  );
  for (const failure of failures) assert.match(failure.message, /belongs to the site|never made/);
  assert.deepEqual(await server.snapshot(), before);
});

test("a site's groups are joined and left, and never created or removed", async (t) => {
  const server = await startServer(t, `${ROOT}/rulesets/trusted`);
  const before = server.state();
  const { failures } = await new Project(t).run(
    ['a user ann in group trusted', 'admin creates group guest', 'admin removes group guest'],
    { ...server.settings, ACL_POLICY: 'trusted' },
  );
  assert.deepEqual(
    failures.map((failure) => failure && /belongs to the site/.test(failure.message)),
    [undefined, true, true],
  );
  assert.deepEqual(server.state(), before);
});
