import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../../rig/project';

test('every subcommand has help with an example, and bad usage exits with 2', async (t) => {
  const { cli } = new Project(t);
  for (const name of [
    'init',
    'describe',
    'access',
    'diff',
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
