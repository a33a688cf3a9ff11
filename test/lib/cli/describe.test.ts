import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';

const CONF = '@dev = ann bob\nrepo gitolite-admin\n RW+ = ann\nrepo app\n RW+ = @dev\n';

test('--check passes when someone leaves, and fails on a new right until --update', async (t) => {
  const project = new Project(t, { 'conf/gitolite.conf': CONF, ...keydir('ann', 'bob') });
  const describe = (...args) => project.cli(['describe', ...args]);
  assert.equal((await describe()).status, 0);
  const before = project.read('features/repositories.feature');

  // bob's key stays, which lint doubts.
  project.write({ 'conf/gitolite.conf': CONF.replace(' bob', '') });
  assert.equal((await describe('--check')).status, 0);

  project.write({ 'conf/gitolite.conf': `${CONF} R = bob\n` });
  const { status, stdout } = await describe('--check');
  assert.equal(status, 1);
  assert.match(stdout, /repositories.feature is out of date: "app"/);
  assert.equal(project.read('features/repositories.feature'), before);

  assert.equal((await describe('--update')).status, 0);
  assert.equal(
    project.read('features/repositories.feature'),
    before.replace('@dev |', '@dev and bob |'),
  );
});
