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

test('what each claim covered is printed for a few, and each row of a table is a claim', async (t) => {
  const printed = async (rows) => {
    const table = `exactly these people can:${'\n| list users | @gitano-admin |'.repeat(rows)}`;
    const { folder, env } = new Project(t, { 'features/a.feature': feature(table) });
    const { status, stdout } = await launch(process.execPath, [CUCUMBER], { cwd: folder, env });
    assert.equal(status, 0, stdout);
    return stdout;
  };
  assert.match(await printed(20), /list users: .* tried/);
  assert.doesNotMatch(await printed(21), /list users/);
});
