import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { Project } from '../rig/project';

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
