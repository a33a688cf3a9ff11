import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Project } from '../../rig/project';

test('diff takes revisions of a checkout below the top, and leaves the repository as it was', async (t) => {
  const core = 'infra/git/rules/core.lace';
  const rules =
    'default deny\ndeny d [as_user !exact ""]\nallow a [operation exact read] [user exact ann]\n';
  const project = new Project(t, { [core]: rules, 'infra/git/users/ann/user.conf': '' });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=T', '-c', 'user.email=t@example.invalid', ...args], {
      cwd: project.folder,
      encoding: 'utf8',
    });
  git('init', '--quiet');
  git('add', 'infra');
  git('commit', '--quiet', '--no-gpg-sign', '-m', 'First');
  project.write({ [core]: 'default deny\n' });
  const status = git('status', '--short');

  const [loss, gain, wrong] = await Promise.all([
    project.cli(['diff', 'HEAD', 'infra/git', '--json', '--fail-on', 'gain']),
    project.cli(['diff', 'infra/git', 'HEAD', '--markdown']),
    project.cli(['diff', 'HAED', 'infra/git']),
  ]);
  assert.deepEqual([loss.status, gain.status, wrong.status], [0, 1, 2]);
  const { gained, lost } = JSON.parse(loss.stdout);
  assert.deepEqual(
    [gained, lost[0]],
    [
      [],
      {
        user: 'ann',
        repository: 'gitano-admin',
        action: 'read',
        decidedBy: 'rules/core.lace:1',
        previously: 'rules/core.lace:3',
      },
    ],
  );
  assert.match(gain.stdout, /\| \*\*\+ gains\*\* \| ann \| read;/);
  assert.match(wrong.stderr, /HAED is neither a folder nor a git revision/);
  assert.deepEqual([git('status', '--short'), project.list('tmp')], [status, []]);
});
