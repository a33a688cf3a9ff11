import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { gitano } from '../../../rig/checkouts';
import { startGitolite } from '../../../rig/gitolite';
import { Project } from '../../../rig/project';
import { startServer } from '../../../rig/server';

const CONF = `repo gitolite-admin
  RW+ = admin
repo shop blog payroll
  RW+ = admin pat
include "gitano-acl.conf"
`;

test('diff --live finds each way in which a Gitolite server has drifted, and alters nothing', async (t) => {
  const gitolite = await startGitolite({
    editConf: () => CONF,
    editRc: (rc) => rc.replace("'help',", "$& 'sudo',").replace(/GROUPLIST_PGM => '[^']*',/, ''),
  });
  t.after(gitolite.stop);
  const project = new Project(t);
  const [site, repositories] = [project.path('site'), `${gitolite.home}/repositories`];
  rmSync(`${repositories}/testing.git`, { recursive: true });
  gitolite.run('git', 'clone', `${repositories}/gitolite-admin.git`, site);
  const diff = (...args) => project.cli(['diff', '--live', 'site', ...args], gitolite.settings);
  const same = await diff();
  assert.equal(same.status, 0, same.output);
  assert.match(same.stdout, /Not compared[^]*which refs[^]*No difference was found/);

  rmSync(`${repositories}/shop.git/hooks/update`);
  const stopped = await project.run(['a user ann'], gitolite.settings);
  assert.match(stopped.stderr, /update hook is missing.*gitolite setup[^]*pat cannot read shop/);
  assert.doesNotMatch(stopped.stderr, /Commit what was edited/);

  gitolite.run('git', '-C', site, 'commit', '--allow-empty', '-m', 'Kept here');
  gitolite.adminGit('commit', '--allow-empty', '-m', 'Made there');
  const edited = `${gitolite.home}/.gitolite/conf/gitolite.conf`;
  appendFileSync(edited, 'repo extra\n  R = admin\nrepo gitolite-admin\n  R = pat\n');
  gitolite.run('gitolite', 'compile');
  writeFileSync(`${repositories}/payroll.git/git-daemon-export-ok`, '');
  const before = [gitolite.state(), gitolite.run('git', '-C', site, 'count-objects')];

  const { status, stdout } = await diff('--json');
  const found = JSON.parse(stdout);
  assert.deepEqual(
    {
      status,
      commits: [...found.notPushed, ...found.notPulled].map(({ subject }) => subject),
      gained: found.gained.map((one) => `${one.door ?? one.user} ${one.action} ${one.repository}`),
      lost: found.lost,
      only: [found.onlyOnServer, found.onlyInCheckout],
    },
    {
      status: 1,
      commits: ['Kept here', 'Made there'],
      gained: [
        ...['pat read gitolite-admin', 'admin read extra'],
        ...['git read payroll', 'http read payroll', 'cgit read payroll'],
      ],
      lost: [],
      only: [['extra'], ['shop']],
    },
  );
  assert.match((await diff()).stdout, /\+ pat can read gitolite-admin[^]*gitolite setup[^]*shop/);
  assert.deepEqual([gitolite.state(), gitolite.run('git', '-C', site, 'count-objects')], before);
  assert.equal(readFileSync(`${repositories}/payroll.git/git-daemon-export-ok`, 'utf8'), '');
});

test('diff --live compares a Gitano server by the settings of its own repositories', async (t) => {
  const { files } = gitano(
    `deny "No as" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Admins" [group exact gitano-admin]
allow "Self" [operation exact whoami]
allow "Team" [operation exact read] [group exact \${config/team}]`,
    { ann: ['pay'], bob: [] },
  );
  const project = new Project(
    t,
    Object.fromEntries([...files].map(([path, text]) => [`site/${path}`, text])),
  );
  const server = await startServer(t, project.path('site'));
  for (const command of ['create payroll', 'config payroll set team pay', 'group adduser pay bob'])
    assert.equal((await server.ssh(command)).exitCode, 0, command);
  const before = server.state();
  const { status, output } = await project.cli(['diff', '--live', 'site'], server.settings);
  assert.equal(status, 1, output);
  assert.match(output, /\+ bob can read payroll[^]*no commits were compared/);
  assert.doesNotMatch(output, /[+-] ann /);
  assert.deepEqual(server.state(), before);
});
