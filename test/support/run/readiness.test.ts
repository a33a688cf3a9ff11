import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, ROOT } from '../../rig/project';
import { startServer } from '../../rig/server';

test('nothing is created that could not be removed, and features that only read still run', async (t) => {
  const project = new Project(t, {
    'steps/own.ts': `
      import { step } from '${ROOT}/support';
      import { create } from '${ROOT}/support/actions/lifecycle';
      import { PREPARER } from '${ROOT}/support/scenario/actor';
      step('somewhere to work', (world) => create(world, PREPARER, 'repository', 'web'));`,
  });
  const rule = 'deny "Keep it" [anyof [operation exact destroyrepo] [operation exact userdel]]';
  const server = await startServer(
    t,
    project.ruleset('simple', (text) => `${rule}\n${text}`),
  );
  const before = server.state();

  const stopped = await project.run(
    [['a user ann in group crew', 'admin creates repository web']],
    server.settings,
  );
  assert.equal(stopped.status, 1);
  assert.deepEqual(stopped.stderr.match(/(?<=run ")[\w ]+/g), ['user del NAME', 'destroy NAME']);
  const { failures } = await project.run(
    ['admin can clone gitano-admin', 'somewhere to work'],
    server.settings,
  );
  assert.equal(failures[0], undefined);
  assert.match(failures[1].message, /destroy NAME[^]*Keep it/);
  assert.deepEqual(server.state(), before);
});
