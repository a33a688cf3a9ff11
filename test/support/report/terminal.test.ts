import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CUCUMBER, feature, launch, Project } from '../../rig/project';

test('a terminal shows progress with the time left', async (t) => {
  const project = new Project(t, {
    'features/a.feature': feature('admin can log in', 'admin can log in'),
  });
  const { status, stdout } = await launch(
    'script',
    ['-qec', `'${process.execPath}' '${CUCUMBER}'`, '/dev/null'],
    {
      cwd: project.folder,
      env: { ...project.env, TERM: 'xterm' },
    },
  );
  assert.equal(status, 0, stdout);
  assert.match(stdout, /1\/2 scenarios, about \d+ (s|min) left\r[^]*The policy holds: 2 proved/);
});
