import assert from 'node:assert/strict';
import { appendFileSync, chmodSync, readFileSync, writeFileSync } from 'node:fs';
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
  [
    'a user prefix without its slash',
    'RW+ USER/ ',
    'RW+ USER/ tstusr ',
    'every other branch stays',
  ],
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

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));
const asked = (stderr) => stderr.match(/(?<=^- )(Add '[\w-]+'|Add a wild|Add this|Take \w+)/gm);

test('one run lists all that a stock site lacks, and only what the features need', async (t) => {
  const gitolite = await start(t, {
    editRc: (rc) => rc.replace(/'(create|D|no-auto-create)',/g, ''),
    editConf: () => 'repo gitolite-admin\n  RW+ = admin\nrepo testing\n  RW+ = @all\n',
  });
  const before = gitolite.state();
  const project = new Project(t);
  const run = (...steps) => project.run([steps], gitolite.settings);

  const { stderr } = await run('a user ann', 'admin creates repository web');
  const five = ["Add 'create'", "Add 'D'", "Add 'no-auto-create'", 'Add a wild', 'Add this'];
  assert.deepEqual(asked(stderr), five, stderr);
  const reading = await run('the site repository testing', 'admin can clone testing');
  assert.equal(reading.status, 0, reading.output);
  assert.equal(gitolite.state(), before);

  // The lines are pasted, on a site with no `help` that still creates what is cloned.
  appendFileSync(
    `${gitolite.home}/.gitolite/conf/gitolite.conf`,
    stderr.match(/^ {4}.*\n/gm).join(''),
  );
  gitolite.adminGit('commit', '--all', '--message', 'Paste');
  gitolite.run('gitolite', 'compile');
  const pasted = gitolite.state();
  const rc = `${gitolite.home}/.gitolite.rc`;
  edit(rc, (text) => text.replace("'help',", "'create', 'D',"));
  const creating = await run('a user ann', 'admin creates repository web');
  assert.deepEqual(asked(creating.stderr), ["Add 'no-auto-create'"], creating.stderr);
  assert.match(creating.stderr, /'help' is not enabled/);
  edit(rc, (text) => text.replace('%RC = (', '$& D_DISABLE_RM => 1,'));
  assert.equal(asked((await run('admin creates repository web')).stderr)[0], 'Take D_DISABLE_RM');
  assert.equal(gitolite.state(), pasted);
});

test('a site on main, with CRLF, nested groups, a VREF and wild repositories', async (t) => {
  const rules = `@interns = ivy
    @staff = @interns
    repo staff/..*
      RW = @staff
      - = @all
      - VREF/COUNT/0 = @staff
    repo own/CREATOR/..*
      C = @staff
      RW+ = CREATOR
      - = @all\n`;
  const editConf = (conf) => conf.replace('# @all includes', `${rules}$&`).replaceAll('\n', '\r\n');
  const gitolite = await start(t, { editConf, httpUser: 'mob' });
  const { adminGit, settings, home } = gitolite;
  writeFileSync(
    `${home}/.gitolite/.gitattributes`,
    '* text eol=lf\ngitano-acl.conf text eol=crlf\n',
  );
  adminGit('add', `${home}/.gitolite/.gitattributes`);
  adminGit('commit', '--message', 'Convert line ends');
  gitolite.renameAdminBranch('main');
  const before = gitolite.state();
  const commits = () => Number(adminGit('rev-list', '--count', 'main'));
  const intern = ['the site group interns', 'a user ann in group interns'];

  await t.test('verdicts are true, and a scenario with users makes two commits', async () => {
    const earlier = commits();
    const scene = [...intern, 'admin creates repository staff/web', 'a user bob in group crew'];
    const { failures, output } = await new Project(t).run(
      [
        [
          ...scene,
          "bob can't clone staff/web",
          'ann clones staff/web',
          'ann makes change to master in staff/web',
          "ann can't push master in staff/web",
        ],
        ['admin creates repository web', "anonymous can't start a push to web using http"],
      ],
      settings,
    );
    assert.match(failures[0]?.message ?? output, /declined it[^]*VREF\/COUNT/);
    assert.equal(failures[1], undefined);
    assert.deepEqual([gitolite.state(), commits() - earlier], [before, 2]);
  });

  await t.test(
    "with no journal, sweep finds a run's exact names and its user's repository",
    async () => {
      const steps = [...intern, 'admin creates repository web', 'ann creates repository own/ann/x'];
      const project = new Project(t, {
        'features/a.feature': feature([...steps, 'the test does it']),
      });
      await project.on({ it: () => killed.child.kill('SIGKILL') });
      const killed = project.cucumber([], { ...settings, ACL_EXACT_NAMES: '1' });
      assert.equal((await killed).status, null, (await killed).output);
      const { status, stdout } = await new Project(t).cli(['sweep', '--older-than', '0'], settings);
      const removed = ['repository own/ann/x', 'repository web', 'user ann'];
      assert.deepEqual([status, stdout.match(/(?<=^removed ).*/gm)?.sort()], [0, removed], stdout);
      assert.equal(gitolite.state(), before);
    },
  );
});

test('rules that were edited on the server stop the run before its first push', async (t) => {
  const gitolite = await start(t, {
    editRc: (rc) => rc.replace("'help',", "$& 'sudo',"),
    editConf: (conf) => `${conf}repo payroll\n  RW = ivy\n`,
  });
  edit(`${gitolite.home}/.gitolite/conf/gitolite.conf`, (conf) =>
    conf.replace('private/.*', '$& payroll'),
  );
  gitolite.run('sh', '-c', 'gitolite compile && gitolite trigger POST_COMPILE');
  const { status, stderr } = await new Project(t).run(['a user ann'], gitolite.settings);
  assert.equal(status, 1);
  assert.match(
    stderr,
    /not those in gitolite-admin[^]*ivy cannot read payroll[^]*git:.. does not serve payroll/,
  );
  assert.match(gitolite.run('sh', '-c', 'gitolite access payroll daemon R any || :'), /DENIED/);
});

test('runs that race for gitolite-admin all pass, and a killed one is swept', async (t) => {
  const gitolite = await start(t);
  const before = gitolite.state();
  const scenario = ['a user ann in group web', 'ann can log in'];
  const project = new Project(t, {
    'features/a.feature': feature(...Array(4).fill(scenario)),
    'killed.feature': feature([scenario[0], 'admin creates repository web', 'the test does it']),
  });
  const runs = [1, 2].map((shard) =>
    project.cucumber(['--parallel', '0', '--shard', `${shard}/2`], gitolite.settings),
  );
  for (const { status, output } of await Promise.all(runs)) assert.equal(status, 0, output);

  await project.on({ it: () => killed.child.kill('SIGKILL') });
  const killed = project.cucumber(['killed.feature'], gitolite.settings);
  await killed;
  assert.notEqual(gitolite.state(), before);
  assert.equal((await project.cli(['sweep'], gitolite.settings)).status, 0);
  assert.equal(gitolite.state(), before);
});

test('a push that slips past the update hook is made again, and counts if it always does', async (t) => {
  const gitolite = await start(t, {
    editConf: (conf) => conf.replace(/RW\+ += +@admins/, 'RW+ refs/heads/ refs/tags/v1 = @admins'),
  });
  const project = new Project(t);
  const update = `${gitolite.home}/.gitolite/hooks/common/update`;
  const mend = `#!/bin/sh\nchmod +x '${update}'\n`;
  await project.on({
    break: () => chmodSync(update, 0o644),
    blink() {
      const web = gitolite.run('gitolite', 'list-phy-repos').match(/^web.*/m);
      writeFileSync(`${gitolite.home}/repositories/${web}.git/hooks/post-receive`, mend, {
        mode: 0o755,
      });
      chmodSync(update, 0o644);
    },
  });
  const steps = (fault, claim = "ann can't create tag v1 in web") => [
    'a user ann',
    'a repository web',
    `the test does ${fault}`,
    claim,
  ];
  await project.check(
    [
      [steps('blink')],
      [steps('blink', 'admin can create tag v2 in web'), /DENIED/],
      [steps('break'), /the server allowed it[^]*hook was ignored/],
    ],
    gitolite.settings,
  );
});
