import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Project } from '../../rig/project';

test('"has no access" fails for a slip of a name, and holds for someone who has left', (t) => {
  const project = new Project(t);
  const folder = project.path('site');
  const identity = ['-c', 'user.name=a', '-c', 'user.email=a@example.invalid'];
  const git = (...args) => execFileSync('git', ['-C', folder, ...identity, ...args]);
  for (const users of ['maria marta', 'maria']) {
    project.write({ 'site/conf/gitolite.conf': `repo web\n R = ${users}\n` });
    git('init', '--quiet');
    git('add', '.');
    git('commit', '--quiet', '--message', users);
  }
  return project.check(
    [
      ['marria has no access', /has ever named marria; did you mean maria/],
      ['marta has no access'],
      ['zebedee has no access'],
    ],
    { ACL_RULESET: folder },
  );
});
