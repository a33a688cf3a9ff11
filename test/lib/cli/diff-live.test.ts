import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { shellOf } from '../../rig/campus';
import { brief, gitano } from '../../rig/checkouts';
import { startGitolite } from '../../rig/gitolite';
import { publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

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
  writeFileSync(`${gitolite.home}/.gitolite/keydir/pat.pub`, publicKey('pat'));
  gitolite.adminGit('add', 'keydir');
  gitolite.adminGit('commit', '-m', 'Add pat');
  gitolite.run('gitolite', 'setup');
  rmSync(`${repositories}/testing.git`, { recursive: true });
  gitolite.run('git', 'clone', `${repositories}/gitolite-admin.git`, site);
  const shell = { ACL_SERVER_SHELL: shellOf(gitolite) };
  const diff = (env, ...args) => project.cli(['diff', '--live', 'site', ...args], env);

  const [same, unproved] = [await diff(shell), await diff(gitolite.settings)];
  assert.deepEqual([same.status, unproved.status], [0, 0], same.output + unproved.output);
  assert.match(same.stdout, /No change: it is proved/);
  assert.match(unproved.stdout, /Not compared[^]*ACL_SERVER_SHELL[^]*No difference was found, but/);

  rmSync(`${repositories}/shop.git/hooks/update`);
  const stopped = await project.run(['a user ann'], gitolite.settings);
  assert.match(stopped.stderr, /update hook is missing.*gitolite setup[^]*pat cannot read shop/);
  assert.doesNotMatch(stopped.stderr, /Commit what was edited/);

  const edited = `${gitolite.home}/.gitolite/conf/gitolite.conf`;
  writeFileSync(
    edited,
    `repo blog\n  - release$ = pat\n${CONF}repo extra\n  R = admin\nrepo gitolite-admin\n  R = pat\n`,
  );
  gitolite.run('gitolite', 'compile');
  writeFileSync(`${repositories}/payroll.git/git-daemon-export-ok`, '');
  gitolite.run('git', '-C', `${repositories}/payroll.git`, 'config', 'receive.denyDeletes', 'true');
  const before = [gitolite.state(), gitolite.run('git', '-C', site, 'count-objects')];

  const { status, stdout } = await diff(shell, '--json');
  const { gained, lost } = JSON.parse(stdout);
  const reads = (all) => all.filter(({ action }) => action === 'read').map(brief);
  assert.equal(status, 1);
  for (const one of ['pat read gitolite-admin', 'admin read extra', 'anonymous read payroll'])
    assert.ok(reads(gained).includes(one), `${one} in ${reads(gained)}`);
  assert.deepEqual(reads(lost).sort(), ['admin read shop', 'pat read shop']);
  const text = (await diff(shell)).stdout;
  assert.match(text, /pat can no longer[^]*release[^]*blog/);
  assert.match(text, /receive\.denydeletes = true/);
  assert.match(text, /gitolite\s+setup/);

  const overSsh = await diff(gitolite.settings);
  assert.equal(overSsh.status, 1);
  assert.match(overSsh.stdout, /pat\s+can\s+read\s+gitolite-admin/);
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
  assert.match(output, /\+ bob can now read[^]*payroll/);
  assert.doesNotMatch(output, /[+-] ann /);
  assert.deepEqual(server.state(), before);
});
