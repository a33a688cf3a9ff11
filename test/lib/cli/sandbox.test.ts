import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkEnvFile } from '../../../lib/cli/env-file';
import { Project, ROOT } from '../../rig/project';

async function serve(t, project, args, env = {}) {
  const running = project.cli(['sandbox', '--env-file', 'env', ...args], env);
  t.after(() => running.child.kill());
  await Promise.race([
    once(running.child.stdout, 'data'),
    running.then(({ output }) => assert.fail(output)),
  ]);
  return () => running.child.kill('SIGTERM') && running;
}

test('sandbox serves until signalled, with settings that a shell can source', async (t) => {
  const project = new Project(t, { "tmp/it's here/.keep": '' });
  const stop = await serve(t, project, ['--policy', 'team'], {
    TMPDIR: project.path("tmp/it's here"),
  });
  const whoami = execFileSync(
    'sh',
    ['-c', '. ./env; ssh -F "$ACL_SSH_CONFIG" "$GITANO@$GITHOST" whoami; echo $ACL_POLICY'],
    { cwd: project.folder, encoding: 'utf8' },
  );
  assert.match(whoami, /User name: admin[^]*team\n$/);
  const written = project.read('env');
  // As after SIGKILL, the next sandbox may replace it.
  checkEnvFile(project.path('env'));
  const { status, stdout } = await stop();
  assert.deepEqual([status, stdout, project.list("tmp/it's here")], [0, written, []]);
  assert.ok(!project.list('.').includes('env'));
});

test('a file that no sandbox wrote is left alone', async (t) => {
  const project = new Project(t, { env: 'TOKEN=secret\n' });
  const { status, output } = await project.cli(['sandbox', '--env-file', 'env']);
  assert.match(output, /env exists, and no sandbox wrote it/);
  assert.deepEqual([status > 0, project.read('env')], [true, 'TOKEN=secret\n']);
  symlinkSync('missing', project.path('link'));
  assert.throws(() => checkEnvFile(project.path('link')), /left alone/);
});

test('a served Gitolite checkout is tested as a live server', async (t) => {
  const project = new Project(t);
  const stop = await serve(t, project, ['--ruleset', join(ROOT, 'test/fixtures/gitolite-admin')]);
  const written = project.read('env');
  const settings = Object.fromEntries(
    written
      .trim()
      .split('\n')
      .map((line) => line.split('=')),
  );
  const { failures, output } = await project.run(
    [
      [
        'the site group interns',
        'the site repository shop',
        'the site repository payroll',
        'a user newbie in group interns',
        'admin creates repository fresh',
        'newbie can clone shop',
        "newbie can't clone payroll",
        "newbie can't clone fresh",
      ],
    ],
    settings,
  );
  assert.deepEqual(failures, [undefined], output);

  project.write({ env: `${written}TOKEN=secret\n` });
  await stop();
  assert.match(project.read('env'), /TOKEN=secret/);
  assert.throws(() => checkEnvFile(project.path('env')), /left alone/);
  assert.deepEqual(project.list('tmp'), []);
});
