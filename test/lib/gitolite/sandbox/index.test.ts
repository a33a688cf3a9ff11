import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ROOT } from '../../../rig/project';

const SITE = join(ROOT, 'test/fixtures/gitolite-admin');

/** Each case is its steps, and then what its failure says, if it should fail. */
async function check(project, cases, env) {
  const stepsOf = (all) => all.filter((step) => typeof step === 'string');
  const result = await project.run(cases.map(stepsOf), env);
  assert.equal(result.failures.length, cases.length, result.output);
  for (const [index, all] of cases.entries()) {
    const [failure, wanted] = [result.failures[index], all.at(-1)];
    if (wanted instanceof RegExp)
      assert.match(failure?.message ?? 'It passed', wanted, all.join('\n'));
    else assert.equal(failure, undefined, `${failure?.step}\n${failure?.message}`);
  }
  assert.deepEqual(project.list('tmp'), []);
  return result;
}

test("a checkout's own people and repositories need no introduction", async (t) => {
  const { output } = await check(
    new Project(t),
    [
      [
        'ivy can fast-forward branch master in website',
        /denied by conf\/gitolite.conf:17 {2}- master = @interns/,
      ],
      ["pat@example.com can't clone research", /allowed by conf\/teams\/research.conf:3/],
      ["ivy can't create branch master in shop", 'dev1 can delete branch master in shop'],
      [
        'ivy can clone website',
        'ivy makes change to deploy/run on topic in website',
        'ivy can push topic in website',
        /denied by conf\/gitolite.conf:26/,
      ],
      [
        'ivy can create repository scratch/ivy/x',
        "ivy can't create repository scratch/dev1/x",
        "dev1 can't clone scratch/ivy/x",
        'admin can remove repository scratch/ivy/x',
      ],
      [
        'a user newbie in group interns',
        'admin creates repository fresh',
        'newbie can clone shop',
        "newbie can't clone fresh",
        'maria can clone fresh',
      ],
      [
        'admin removes user ivy from group interns',
        "ivy can't clone shop",
        'admin removes repository payroll',
      ],
      [
        'no fresh repository exists on server',
        'no newbie user exists on server',
        'ivy can clone shop',
        'dev2 can clone payroll',
      ],
      ['admin removes the key of dev1', "dev1 can't clone shop"],
      ['maria can delete branch master in gitolite-admin', "ivy can't clone gitolite-admin"],
      [
        'anonymous can clone website using git',
        'anonymous can clone website using http',
        "anonymous can't clone payroll using http",
        'anonymous can clone payroll using git',
        /no rule allows it.*as daemon/,
      ],
    ],
    { ACL_RULESET: SITE },
  );
  assert.match(
    output,
    /assumed rc file[^]*not run: option hook.post-receive = deploy[^]*'@acounts'/,
  );
});

const DANGEROUS = (mark) => `
repo gitolite-admin
    RW = ann
repo deployed
    RW+ = ann
    R = daemon
    option hook.post-receive = deploy
    option mirror.master = here
    option mirror.copies = elsewhere.invalid
    config core.hooksPath = ${mark}/../local/hooks/common
    config receive.denyNonFastForwards = true
repo described
    R = ann
    desc = "Listed on the web"
repo checked
    RW+ = ann bob
    - VREF/signed = ann bob
    - VREF/COUNT/0 = bob
repo directory
    R = @ldap
# gitano-acl: harmless notify
`;

function dangerousSite(t) {
  const project = new Project(t, { 'marks/.keep': '' });
  const mark = project.path('marks');
  const script = (name, more = '') => `#!/bin/sh\ntouch ${mark}/${name}\n${more}\n`;
  const programs = {
    'local/hooks/common/post-receive': script('hook'),
    'local/hooks/repo-specific/deploy': script('deploy'),
    'local/triggers/notify': script('trigger'),
    'local/VREF/signed': script('vref', 'echo VREF/signed'),
    'local/groups': script('groups'),
  };
  project.write({
    ...programs,
    'conf/gitolite.conf': DANGEROUS(mark),
    rc: `%RC = (GIT_CONFIG_KEYS => '.*', HOSTNAME => 'here', HTTP_ANON_USER => 'daemon',
      LOCAL_CODE => '${project.path('local')}', GROUPLIST_PGM => '${project.path('local/groups')}',
      POST_GIT => ['notify'], POST_COMPILE => ['notify'],
      ENABLE => [qw(git-config daemon gitweb Mirroring repo-specific-hooks)]); 1;`,
  });
  for (const path of Object.keys(programs)) chmodSync(project.path(path), 0o755);
  return [project, { ACL_RULESET: project.folder, ACL_GITOLITE_RC: project.path('rc') }];
}

test("none of the site's programs runs, and no verdict that needs one is passed", async (t) => {
  const [project, env] = dangerousSite(t);
  const noVerdict = /Broken[^]*site's own VREF\/signed[^]*ACL_GITOLITE_VREFS/;
  const { output } = await check(
    project,
    [
      [
        'ann can fast-forward branch master in gitolite-admin',
        'ann can create branch x in deployed',
        /No verdict.*core.hooksPath/,
      ],
      [
        'ann can force-push branch x in deployed',
        /refused by git.s own setting receive.denyNonFastForwards/,
      ],
      ["ann can't create branch x in checked", noVerdict],
      ['ann can create branch x in checked', noVerdict],
      ['ann attempts to create branch x in checked', 'the push is declined as broken', noVerdict],
      [
        'bob can clone checked',
        'bob makes change to x in checked',
        'bob can push x in checked',
        /denied by conf\/gitolite.conf:18/,
      ],
      ["ann can't clone directory", /ann \(if in @ldap\) could clone directory/],
      ['a user carl in group ldap', 'carl can clone directory'],
      ['anonymous can clone deployed using http', "anonymous can't clone described using git"],
      [
        'described has a commit on master',
        "cgit doesn't show repository deployed",
        "anonymous can't browse described",
        /published by conf\/gitolite.conf:14/,
      ],
    ],
    env,
  );
  assert.deepEqual(project.list('marks'), []);
  for (const name of [
    'local/triggers/notify',
    'mirror.copies',
    'Mirroring',
    'core.hooksPath',
    'signed',
  ])
    assert.ok(output.split('The live server was not tried')[1].includes(name), name);
});

test("the site's VREFs run for those who ask, with Gitolite from a source tree", async (t) => {
  const [project, env] = dangerousSite(t);
  const installed = execFileSync('gitolite', ['query-rc', '-n', 'GL_BINDIR'], {
    env: { ...project.env, HOME: project.folder },
  });
  const tree = new Project(t);
  cpSync(installed.toString(), tree.path('src'), { recursive: true });
  tree.write({ 'src/VERSION': 'v-from-a-tree' });
  const { output } = await check(
    project,
    [['ann can create branch x in checked', /denied by conf\/gitolite.conf:17/]],
    { ...env, ACL_GITOLITE_VREFS: project.path('local/VREF'), ACL_GITOLITE: tree.folder },
  );
  assert.deepEqual(project.list('marks'), ['vref']);
  assert.match(output, /Gitolite v-from-a-tree runs with the rc file/);
});

test("the site's own admin is site:admin, and counts among exactly the people", async (t) => {
  const project = new Project(t, {
    'conf/gitolite.conf':
      'repo gitolite-admin\n RW+ = admin\nrepo web\n RW+ USER/ = admin ann\nrepo diary\n R = ann\n',
  });
  await check(
    project,
    [
      [
        'the site user site:admin',
        "site:admin can't clone diary",
        'the policy for web is:\n| who | create branch <who>/x | create tag v1 |\n| site:admin | yes | no |',
        'exactly these people can read web:\n| ann |\n| site:admin |',
      ],
      ["site:admin can't push web over ssh", /to refs\/heads\/admin\//],
      ['exactly these people can read web:\n| ann |', /\+ site:admin can, and is not listed/],
      [
        'exactly these people can read diary:\n| ann |\n| admin |',
        /- site:admin is listed, and can't/,
      ],
      ['the site user admin', /written site:admin/],
    ],
    { ACL_RULESET: project.folder },
  );
});
