import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { toGherkin } from '../../cli/yarn/gherkin';
import { decode, readYarn } from '../../cli/yarn/read';
import { Project, ROOT } from '../rig/project';

test('every subcommand has help with an example, and bad usage exits with 2', async (t) => {
  const { cli } = new Project(t);
  for (const name of [
    'init',
    'sandbox',
    'sweep',
    'explain',
    'lint',
    'coverage',
    'mutate',
    'from-yarn',
  ]) {
    const { status, stdout } = await cli([name, '--help']);
    assert.deepEqual(
      [status, stdout.includes(`Example:\n  npx gitano-acl ${name} `)],
      [0, true],
      name,
    );
  }
  for (const args of [
    ['lnit'],
    ['init', '--policy', 'other'],
    ['mutate', '--threshold', '101'],
    ['from-yarn', 'nothing'],
  ]) {
    assert.equal((await cli(args)).status, 2, args.join(' '));
  }
});

test('sandbox serves until signalled, with settings that a shell can source', async (t) => {
  const project = new Project(t, { "tmp/it's here/.keep": '' });
  const sandbox = project.cli(['sandbox', '--policy', 'team', '--env-file', 'env'], {
    TMPDIR: project.path("tmp/it's here"),
  });
  t.after(() => sandbox.child.kill());
  await once(sandbox.child.stdout, 'data');
  const whoami = execFileSync(
    'sh',
    ['-c', '. ./env; ssh -F "$ACL_SSH_CONFIG" "$GITANO@$GITHOST" whoami; echo $ACL_POLICY'],
    { cwd: project.folder, encoding: 'utf8' },
  );
  assert.match(whoami, /User name: admin[^]*team\n$/);
  const written = project.read('env');
  sandbox.child.kill('SIGTERM');
  const { status, stdout } = await sandbox;
  assert.deepEqual([status, stdout, project.list("tmp/it's here")], [0, written, []]);
});

test('init overwrites nothing, and in a checkout uses the rules that it finds', async (t) => {
  const project = new Project(t, {
    'features/common/users.feature': 'mine',
    'rules/core.lace': 'mine too',
    'cucumber.cjs': 'and this',
  });
  const { status, stdout, stderr } = await project.cli(['init', '--policy', 'team']);
  assert.equal(status, 0);
  assert.match(stdout, /kept {2}features\/common\/users.feature\nwrote features\/team\//);
  assert.match(stderr, /cucumber.cjs does not load gitano-acl[^]*policy: 'team', ruleset: '\.'/);
  assert.deepEqual(
    ['features/common/users.feature', 'rules/core.lace', 'cucumber.cjs'].map(project.read),
    ['mine', 'mine too', 'and this'],
  );
  assert.ok(!existsSync(project.path('ruleset')));
});

const yarn = `% Café rules

The introduction.

Users
-----

When a line starts so,
And goes on so:

* a point

    SCENARIO a long
    ... name
    ASSUMING no ann user exists on server
    WHEN admin creates
    ... user ann

Between steps.

    THEN the moon is full
    FINALLY remove user ann on server
    AND tidy up

Shell code
----------

About the code.

    IMPLEMENTS THEN the moon is full
    WHEN this is shell
`;
const GHERKIN = `Feature: Café rules

  The introduction.

  Scenario: a long name
    **Users**

    > When a line starts so, And goes on so:

    - a point

    Given no ann user exists on server
    When admin creates user ann
    # Between steps.
    Then the moon is full
    # FINALLY tidy up
`;

test('from-yarn', async (t) => {
  const { status, stdout, stderr } = await new Project(t, { 'a.yarn': yarn }).cli([
    'from-yarn',
    'a.yarn',
  ]);
  assert.deepEqual([status, stdout], [1, GHERKIN]);
  assert.match(stderr, /^a.yarn:21: undefined step: the moon is full\na.yarn:23: .*tidy up\n$/);
});

test('from-yarn gives the same for a file however it was saved', () => {
  const utf16 = Buffer.from(`\uFEFF${yarn}`, 'utf16le');
  const forms = [
    `\uFEFF${yarn}`,
    yarn.replaceAll('\n', '\r\n'),
    yarn.replace(/^ {4}/gm, '\t'),
    utf16,
    Buffer.from(utf16).swap16(),
    utf16.subarray(2),
    Buffer.from(yarn, 'latin1'),
  ];
  for (const form of forms)
    assert.equal(toGherkin(readYarn(decode(Buffer.from(form)), 'f'), 'f').gherkin, GHERKIN);
});

test('from-yarn loses no step and garbles no text in silence', () => {
  assert.throws(
    () => decode(Buffer.from([10, 0xcf, 0xf0, 0xe8, 0xe2]), 'f'),
    /f:2: .*Save the file as UTF-8/,
  );
  assert.throws(() => readYarn('    SCENARIO a\n    when b\n', 'f'), /f:2: "when b" is not a step/);
  assert.throws(() => readYarn('  SCENARIO a\n', 'f'), /f:1: .*four spaces/);
  assert.throws(
    () => readYarn('    SCENARIO a\n    WHEN b\n  THEN c\n', 'f'),
    /f:3: .*four spaces/,
  );
});

test('the seven scenarios convert from yarn and pass', async (t) => {
  const project = new Project(t, {
    'seven.yarn': readFileSync(`${ROOT}/test/fixtures/seven.yarn`),
  });
  const { status, stdout, stderr } = await project.cli([
    'from-yarn',
    'seven.yarn',
    `${ROOT}/bench/steps.yarn`,
  ]);
  assert.deepEqual([status, stderr], [0, '']);
  project.write({ 'features/seven.feature': stdout });
  assert.match((await project.cucumber()).stdout, /7 scenarios \(7 passed\)\n73 steps/);
});
