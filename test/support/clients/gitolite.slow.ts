import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { feature, Project, ROOT } from '../../rig/project';

async function start(t, options) {
  const gitolite = await startGitolite(options);
  t.after(gitolite.stop);
  return gitolite;
}

for (const [hole, from, to, name] of [
  [
    'private repositories that anyone reads',
    'repo gitolite-admin private/.*',
    'repo gitolite-admin',
    'every way of using it|direct URLs',
  ],
  ['a user prefix without its slash', 'RW+ USER/ ', 'RW+ USER/ tstusr ', 'the whole first part'],
  ['master open to all', '@repository-members', '@all', 'master is refused'],
  ['anyone creating repositories', /C +=.*/, 'C = @all', 'creating and removing'],
]) {
  test(`a hole turns the features red: ${hole}`, async (t) => {
    const gitolite = await start(t, { editConf: (conf) => conf.replace(from, to) });
    const before = gitolite.state();
    const { status, stdout } = await new Project(t).cucumber(
      [`${ROOT}/features/simple`, '--name', name],
      gitolite.settings,
    );
    assert.equal(status, 1);
    assert.match(stdout, /WrongVerdict[^]*scenarios? \(\d+ failed\)/);
    assert.equal(gitolite.state(), before);
  });
}

test('the first check says what the site must enable', async (t) => {
  for (const [options, cure] of [
    [
      {
        editRc: (rc) => rc.replace("'D',", ''),
        editConf: (conf) => conf.replace(/^include.*/m, ''),
      },
      /Add 'D' to the ENABLE[^]*include "gitano-acl.conf"/,
    ],
    [{ editRc: (rc) => rc.replace("'no-auto-create',", '') }, /Add 'no-auto-create'/],
    [
      { editConf: () => 'repo gitolite-admin\n  RW+ = admin\ninclude "gitano-acl.conf"\n' },
      /wild pattern/,
    ],
  ]) {
    const gitolite = await start(t, options);
    const before = gitolite.state();
    const { status, stderr } = await new Project(t).run(['a user ann'], gitolite.settings);
    assert.equal(status, 1);
    assert.match(stderr, cure);
    assert.equal(gitolite.state(), before);
  }
});

test('runs that race for gitolite-admin all pass, and a killed one is swept', async (t) => {
  const gitolite = await start(t);
  const before = gitolite.state();
  const scenario = [
    'a user ann in group web',
    'admin creates repository web',
    'the test does it',
    'ann can create branch master in web',
  ];
  const project = new Project(t, { 'features/a.feature': feature(...Array(6).fill(scenario)) });
  const { status, output } = await project.cucumber(['--parallel', '3'], gitolite.settings);
  assert.equal(status, 0, output);

  await project.on({ it: () => killed.child.kill('SIGKILL') });
  const killed = project.cucumber([], gitolite.settings);
  await killed;
  assert.notEqual(gitolite.state(), before);
  assert.equal((await project.cli(['sweep'], gitolite.settings)).status, 0);
  assert.equal(gitolite.state(), before);
});
