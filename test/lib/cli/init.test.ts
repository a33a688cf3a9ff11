import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { init } from '../../rig/init';
import { CLI, launch, Project } from '../../rig/project';

test('init overwrites nothing, and in a checkout uses the rules that it finds', async (t) => {
  const project = new Project(t, {
    'features/common/users.feature': 'mine',
    'rules/core.lace': 'mine too',
    'cucumber.cjs': 'and this',
  });
  const { status, stdout, stderr } = await project.cli(['init', '--policy', 'team']);
  assert.equal(status, 0);
  assert.match(stdout, /kept {2}features\/common\/users.feature\nwrote features\/team\//);
  assert.match(stderr, /cucumber.cjs does not load gitano-acl[^]*policy: 'team', ruleset: '\.'/);
  assert.deepEqual(
    ['features/common/users.feature', 'rules/core.lace', 'cucumber.cjs'].map(project.read),
    ['mine', 'mine too', 'and this'],
  );
  assert.ok(!existsSync(project.path('ruleset')));
});

const initIn = (project, folder, ...args) =>
  project.node(['--', CLI, 'init', ...args], {}, { cwd: project.path(folder) });

test("in a monorepo's checkout, init describes the site, and puts the workflow at the top", async (t) => {
  const project = new Project(t, {
    '.git/HEAD': '',
    'infra/Acme gitolite-admin/conf/gitolite.conf':
      'repo gitolite-admin\n RW+ = ann\n R = @audit\n',
  });
  const folder = 'infra/Acme gitolite-admin';
  const { status, stdout, stderr } = await initIn(project, folder);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /tagged @review:\s+conf\/gitolite.conf:3:6: no line defines @audit/);
  assert.match(project.read(`${folder}/cucumber.cjs`), /policy: 'acme', ruleset: '\.'/);
  assert.deepEqual(project.list(`${folder}/features`), [
    '.described',
    '.described-rules.json',
    'house-rules.feature',
    'repositories.feature',
    'review.feature',
    'site.feature',
    'who-gets-in.feature',
  ]);
  const workflow = project.read('.github/workflows/access-policy-infra-acme-gitolite-admin.yml');
  assert.match(
    workflow,
    /working-directory: 'infra\/Acme gitolite-admin'[^]*cgit gitolite3[^]*ACL_SERVER: 'gitolite'/,
  );
  assert.match(workflow, /schedule:[^]*live:\n.*'schedule'[^]*ACL_READ_ONLY: '1'/);
  assert.doesNotMatch(workflow, /%[A-Z]+%/);
});

test('init writes nothing for rules that do not load, and no second configuration', async (t) => {
  const project = new Project(t, {
    'bad/rules/core.lace': 'allow r nobody\n',
    'mine/cucumber.json': '{}',
  });
  const [bad, mine] = await Promise.all([initIn(project, 'bad'), initIn(project, 'mine')]);
  assert.deepEqual([bad.status, project.list('bad')], [2, ['rules']]);
  assert.match(bad.stderr, /Mend these first:\s+rules\/core.lace:1: nobody is not defined/);
  assert.match(
    mine.stderr,
    /cucumber.json does not load gitano-acl.*Replace it with a cucumber.cjs/,
  );
  assert.ok(!existsSync(project.path('mine/cucumber.cjs')));
});

test("init writes for the CI service of the checkout's remote, unless --ci names another", async (t) => {
  const files = ['.github/workflows/access-policy.yml', '.gitlab-ci.yml', 'access-policy.sh'];
  const cases = [
    ['git@github.com:acme/policy.git', [], files[0]],
    ['https://gitlab.example.invalid/acme/policy.git', [], files[1]],
    ['git@git.example.invalid:gitolite-admin', [], files[2]],
    ['git@github.com:acme/policy.git', ['--ci', 'gitlab'], files[1]],
    ['git@github.com:acme/policy.git', ['--ci', 'none'], undefined],
  ];
  for (const [url, args, wanted] of cases) {
    const project = new Project(t, { 'site/.git/config': `[remote "origin"]\n\turl = ${url}\n` });
    const { status, stdout, output } = await initIn(project, 'site', ...args);
    assert.equal(status, 0, output);
    const written = files.filter((file) => existsSync(project.path(`site/${file}`)));
    assert.deepEqual(written, wanted ? [wanted] : [], url);
    if (wanted) assert.doesNotMatch(project.read(`site/${wanted}`), /%[A-Z]+%/);
    assert.equal(/crontab -e/.test(stdout), wanted === files[2]);
  }
});

test('a .gitlab-ci.yml that is there already is kept, and init says what to add to it', async (t) => {
  const project = new Project(t, { 'site/.git/HEAD': '', 'site/.gitlab-ci.yml': 'build: {}\n' });
  const { stdout } = await initIn(project, 'site', '--ci', 'gitlab');
  assert.match(stdout, /include:\s+- local: .gitlab\/access-policy.yml/);
  assert.equal(project.read('site/.gitlab-ci.yml'), 'build: {}\n');
  assert.match(project.read('site/.gitlab/access-policy.yml'), /^'access-policy-live':/m);
});

test("cron's script prints nothing while the checks pass, and fails with their output when one does not", async (t) => {
  const project = new Project(t, { 'site/.git/HEAD': '' });
  await initIn(project, 'site', '--ci', 'cron');
  writeFileSync(project.path('npx'), '#!/bin/sh\necho "ran $*"; exit $WANTED\n', { mode: 0o755 });
  const run = (WANTED) =>
    launch('sh', [project.path('site/access-policy.sh')], {
      env: { WANTED, PATH: `${project.folder}:${process.env.PATH}` },
    });
  const [green, red] = [await run('0'), await run('1')];
  assert.deepEqual([green.status, green.output, red.status], [0, '', 1]);
  assert.match(red.output, /ran .*cucumber-js/);
});

test("cron's script gives the server's shell and doors to the live run alone", async (t) => {
  const project = new Project(t, { 'site/.git/HEAD': '' });
  await initIn(project, 'site', '--ci', 'cron');
  const script = project
    .read('site/access-policy.sh')
    .replace(/^server=$/m, 'server=git.example.invalid')
    .replace(/^server_shell=$/m, "server_shell='su - git -c sh'")
    .replace(/^git_url=$/m, 'git_url=none');
  project.write({ 'site/access-policy.sh': script });
  const npx = '#!/bin/sh\necho "got $GITHOST,$ACL_SERVER_SHELL,$ACL_GIT_URL"; exit 1\n';
  writeFileSync(project.path('npx'), npx, { mode: 0o755 });
  const { output } = await launch('sh', [project.path('site/access-policy.sh')], {
    env: { PATH: `${project.folder}:${process.env.PATH}` },
  });
  assert.deepEqual(output.match(/^got .*/gm), [
    'got ,,',
    'got git.example.invalid,su - git -c sh,none',
  ]);
});

test("GitLab gives every job the live job's keys, so each unsets them: a run stops at an unknown ACL_ name", async (t) => {
  const project = new Project(t, { 'site/.git/HEAD': '' });
  await initIn(project, 'site', '--ci', 'gitlab');
  const unsetting = /unset .*ACL_SSH_KEY ACL_SHELL_KEY ACL_KNOWN_HOSTS\n +- npx cucumber-js/g;
  assert.equal(project.read('site/.gitlab-ci.yml').match(unsetting)?.length, 2);
});

test('the suite is green with a folder named after the public, no command for keys, and one editable file', async (t) => {
  const project = new Project(t, {
    'ruleset/site.conf': 'site_name "Homes"\n',
    'ruleset/users/ann/user.conf': 'real_name "Ann"\n',
    'ruleset/groups/gitano-admin.conf': 'description "Administrators"\n',
    'ruleset/groups/staff.conf': 'description "Staff"\n',
    'ruleset/rules/core.lace': `default deny "No"
deny "Be yourself" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Administrators" [group exact gitano-admin]
allow "Who am I" [operation exact whoami]
allow "Start" [user exact ann] [repository exact gitano-admin] [operation pcre ^(read|write)$]
allow "Staff list" [user exact ann] [operation exact updaterefff] [treediff/targets exact groups/staff.conf]
allow "Home" [repository prefix people/\${user}/] [operation pcre ^(read|write|createrepo)$]
`,
  });
  await init(project);
  const cwd = project.path('ruleset');
  const { status, output } = await project.cucumber(['--parallel', '0'], {}, { cwd });
  assert.equal(status, 0, output);
  assert.match(output, /\d+ passed/);
});
