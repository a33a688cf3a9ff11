import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { gitIn } from '../../rig/commits';
import { publicKey } from '../../rig/keys';
import { CLI, feature, Project } from '../../rig/project';

const SITE = {
  'conf/gitolite.conf': 'repo gitolite-admin\n  RW+ = boss\n',
  'keydir/boss.pub': publicKey('boss'),
  'a.feature': feature('boss can clone gitolite-admin'),
};

/** Writes a site whose own files make a git directory, with a filter that leaves the file `ran`. */
function writeSiteWithFilter(project, folder) {
  const files = Object.entries(SITE).map(([path, text]) => [`${folder}/${path}`, text]);
  project.write(Object.fromEntries(files));
  const git = (...args) =>
    execFileSync('git', ['--git-dir=.', '--work-tree=.', ...args], { cwd: project.path(folder) });
  git('init', '--quiet', '--template=');
  git('add', 'conf');
  git('config', 'core.worktree', '.');
  git('config', 'filter.mark.clean', `touch ${project.path('ran')}; cat`);
  project.write({ [`${folder}/info/attributes`]: '* filter=mark\n', [`${folder}/refs/keep`]: '' });
  project.write(Object.fromEntries(files));
}

test('a commit that looks like a git directory configures no program', async (t) => {
  const project = new Project(t);
  writeSiteWithFilter(project, 'site');
  gitIn(project, 'site').commit({});
  const checked = await project.node([CLI, 'check'], {}, { cwd: project.path('site') });
  assert.equal(checked.status, 0, checked.output);
  assert.equal(existsSync(project.path('ran')), false);

  // The same files in a folder of a clone, and then in no clone.
  rmSync(project.path('site/.git'), { recursive: true });
  gitIn(project).commit({ '.gitignore': 'tmp\n' });
  for (const place of ['a clone', 'no clone']) {
    const { status, output } = await project.cucumber(['site/a.feature'], { ACL_RULESET: 'site' });
    assert.equal(status, 0, output);
    assert.equal(existsSync(project.path('ran')), false, place);
    rmSync(project.path('.git'), { recursive: true, force: true });
  }
});
