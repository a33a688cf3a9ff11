import assert from 'node:assert/strict';
import { renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { shellOf, startCampus } from '../../rig/campus';
import { gitano } from '../../rig/checkouts';
import { startGitolite } from '../../rig/gitolite';
import { keydir, publicKey } from '../../rig/keys';
import { CLI, Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const HOUSE_RULES = [
  'no one except its creator, @tas, @staff and ci-bot can read courses/*/*/a*',
  "@tas can't read exams/*",
  'nothing under courses/ is public',
].map((claim) => `as things stand, ${claim}`);

/** The roles that the fixture marks as wrong, and the leaver whose key remains. */
const WRONG = [
  'courses/cs101/cdiaz/a01 - READERS devans',
  'courses/cs201/qreed/a01 - READERS @all',
  'courses/cs201/wxu/a01 - WRITERS xyoung',
  'courses/cs301/zadler/a01 - WRITERS yzane',
];
const takenBack = ({ message }) =>
  [...message.matchAll(/ perms (.*)/g)].map(([, grant]) => grant).sort();

/** Every file, link and folder of the server, but for its logs. */
const bytesOf = ({ run }) =>
  run(
    'sh',
    '-c',
    `find .gitolite .gitolite.rc .ssh repositories -path .gitolite/logs -prune -o -printf '%p %m %l\\n' -type f -exec sha1sum {} + | sort`,
  );

test('on the campus, with no sudo command', async (t) => {
  const { server, project, overSsh, shell } = await startCampus(t);
  const before = bytesOf(server);
  const take = (env) => project.cli(['snapshot', '--ruleset', 'site'], env);

  await t.test(
    'a default live run finds each wrong role once, and the assistant who can read exams',
    async () => {
      const { failures, output } = await project.run(
        [
          ...HOUSE_RULES,
          "@tas can't force-push any branch in @marks",
          "@cs101-tas can't fast-forward branch master in courses/cs101/starter",
          ['tamir can clone courses/cs101/solutions', "abaker can't clone courses/cs101/solutions"],
          'anonymous can browse public/course-notes',
          'nortiz has no access',
        ],
        { ...overSsh, ...shell },
      );
      const [coursework, exams, open, marks, starter, single, browse, leaver] = failures;
      assert.deepEqual(takenBack(coursework), WRONG, output);
      assert.equal(coursework.message.match(/ can read /g).length, WRONG.length, output);
      assert.match(exams.message, /tfarah can read exams\/2026[^]*@examboard/);
      assert.deepEqual(takenBack(open), [WRONG[1]]);
      assert.match(starter.message, /tamir can fast-forward/);
      assert.match(leaver.message, /among the READERS of courses\/cs101\/efox\/a01/);
      assert.deepEqual([marks, single, browse], [undefined, undefined, undefined]);
      assert.match(output, /3 proved, 5 failed/);
      assert.match(output, /@marks.*worked out from the rules in force/);
    },
  );

  await t.test(
    "init's claims about refs are answered by the shell, and skipped without it",
    async () => {
      const cwd = project.path('site');
      await project.node(['--', CLI, 'describe', '--out', '../written'], {}, { cwd });
      const args = ['written/repositories.feature', '--name', 'dept/|gitolite-admin'];
      const run = async (env) => (await project.cucumber(args, { ...overSsh, ...env })).output;
      assert.match(await run({}), /need the rules in force, which ACL_SERVER_SHELL reads/);
      assert.match(await run(shell), /\n4 scenarios \(4 passed\)/);
    },
  );

  await t.test('without the shell, a run is not green about what it cannot list', async () => {
    const { output } = await project.run(['nothing under courses/ is public'], {
      ...overSsh,
      ACL_CGIT_URL: 'none',
    });
    assert.match(output, /qreed\/a01|does not list for the administrator/);
    assert.doesNotMatch(output, /1 proved/);
  });

  await t.test('a shell on another server is noticed', async () => {
    const other = `${shell.ACL_SERVER_SHELL} | sed '/^repository.dept.handbook/d'`;
    const { output } = await project.run(HOUSE_RULES.slice(1, 2), {
      ...overSsh,
      ACL_SERVER_SHELL: other,
    });
    assert.match(output, /do not reach the same server: only GITHOST has dept\/handbook/);
    assert.doesNotMatch(output, /ACL_HTTP_URL/);
  });

  await t.test('the sandbox finds the same with the file', async () => {
    assert.match((await take(shell)).stdout, /45 repositories, 8 roles and 1 group/);
    const { failures } = await project.run(HOUSE_RULES, { ACL_RULESET: 'site' });
    // A checkout does not say that someone with no key file has no key.
    assert.deepEqual(
      takenBack(failures[0]),
      [...WRONG, 'courses/cs101/efox/a01 - READERS nortiz'].sort(),
    );
    assert.match(failures[1].message, /tfarah can read exams/);
  });

  await t.test(
    'a server that answers oddly or stops midway leaves the old file whole',
    async () => {
      const [old, real] = [project.read('site/server-snapshot.json'), shell.ACL_SERVER_SHELL];
      for (const [command, cause] of [
        [`${real} | head -n 300`, /stopped before the end/],
        [`${real}; exit 1`, /stopped before the end/],
        ['echo Welcome', /did not run the script/],
        ['echo Permission denied >&2; exit 255', /did not run the script[^]*Permission denied/],
        [`${real} | sed '/^repository/d'`, /cannot be read/],
        [
          `${real} | sed 's/^mark\\t\\([^\\t]*\\)\\t.*/mark\\t\\1\\todd/'`,
          /makes no snapshot.*marks/,
        ],
        [`${real} | sed 's|^file\\tconf/people|file\\tlocal/../../people|'`, /makes no snapshot/],
        ['yes', /over the limit of 32 MB/],
        ['sleep 60', /timed out/],
      ]) {
        const { status, stderr } = await take({
          ACL_SERVER_SHELL: command,
          ...(command === 'sleep 60' && { ACL_TIMEOUT: '0.05' }),
        });
        assert.equal(status, 2, command);
        assert.match(stderr, cause);
        assert.equal(project.read('site/server-snapshot.json'), old);
      }
    },
  );

  assert.equal(bytesOf(server), before);
});

test("over the administrator's ssh, sudo gives each user's repositories and roles", async (t) => {
  const { server, project, overSsh } = await startCampus(t, { hasSudo: true });
  const before = bytesOf(server);
  const { stdout, stderr } = await project.cli(['snapshot', '--ruleset', 'site'], overSsh);
  assert.match(stdout, /45 repositories and 8 roles/, stderr);
  assert.match(stderr, /only the repositories that some user lists/);
  const { failures, output } = await project.run(HOUSE_RULES.slice(0, 2), {
    ...overSsh,
    ACL_CGIT_URL: 'none',
    ACL_HTTP_URL: 'none',
  });
  assert.deepEqual(
    takenBack(failures[0]),
    [...WRONG, 'courses/cs101/efox/a01 - READERS nortiz'].sort(),
    output,
  );
  assert.match(failures[1].message, /tfarah can read exams/);
  assert.equal(bytesOf(server), before);
});

test('a live run goes by the keys and the rules that are in force, and not by the files', async (t) => {
  const conf =
    'repo gitolite-admin\n RW+ = admin\nrepo shop blog big\n RW+ = ann swilson pat\nrepo big\n RW+D = admin\n';
  const server = await startGitolite({ editConf: () => conf });
  t.after(server.stop);
  const { home, run } = server;
  const write = (path, text) => writeFileSync(`${home}/${path}`, text);
  for (const [path, key] of Object.entries(keydir('swilson', 'pat')))
    write(`.gitolite/${path}`, key);
  write('.gitolite/keydir/ann.pub', publicKey('ann') + publicKey('another'));
  run('gitolite', 'setup');
  // As after a push that Gitolite stopped at.
  rmSync(`${home}/.gitolite/keydir/swilson.pub`);
  write('.gitolite/conf/gitolite.conf', conf.replace(' swilson pat', ''));
  write('repositories/blog.git/.gitolite.down', '');
  run(
    'git',
    'config',
    '--file',
    'repositories/big.git/config',
    'extensions.objectFormat',
    'sha256',
  );
  await new Project(t).check(
    [
      ['swilson has no access', /has the key/],
      ['ann can clone shop', /no working key/],
      ['pat can start a push to shop'],
      ['pat can start a push to blog', /writable off/],
      ["pat can't delete any branch in big", /SHA-256 repository, where.*ignores D/],
    ],
    { ...server.settings, ACL_READ_ONLY: '1', ACL_SERVER_SHELL: shellOf(server) },
  );
});

test("Gitano's settings and own rules come alike by the shell and over ssh, and reach the sandbox", async (t) => {
  const { files } = gitano(
    `deny "No as" [as_user !exact ""] ![as_group exact gitano-admin]
    allow "Admins" [group exact gitano-admin]
    allow "Self" [operation exact whoami]
    allow "Team" [operation exact read] [group exact \${config/team}]
    include main`,
    { ann: ['pay'], bob: [] },
  );
  const project = new Project(
    t,
    Object.fromEntries([...files].map(([path, text]) => [`site/${path}`, text])),
  );
  const server = await startServer(t, project.path('site'));
  const root = server.copy.repositoryRoot;
  const rules = new Map([['rules/main.lace', 'allow "Own" [user exact bob]\n']]);
  const many = Array.from({ length: 60 }, (_, at) => ({ name: `many/r${at}` }));
  await server.copy.stage({
    people: [],
    groups: [],
    repositories: [{ name: 'lab/x', rules }, ...many],
  });
  for (const command of ['create payroll', 'config payroll set team pay'])
    assert.equal((await server.ssh(command)).exitCode, 0, command);
  await server.git(root, '--git-dir=payroll.git', 'pack-refs', '--all');
  async function take(env) {
    const { status, output } = await project.cli(['snapshot', '--ruleset', 'site'], env);
    assert.equal(status, 0, output);
    return JSON.parse(project.read('site/server-snapshot.json'));
  }
  const overSsh = await take(server.settings);
  const byShell = await take({ ACL_SERVER_SHELL: `GITANO_ROOT='${root}' sh` });
  assert.equal(byShell.repositories.length, 63);
  assert.deepEqual(byShell.repositories, overSsh.repositories);
  assert.equal(byShell.inForce['rules/core.lace'].join('\n'), files.get('rules/core.lace'));

  // An administrator may copy a repository in by hand, or keep one on another disk.
  await server.git(root, 'init', '--bare', 'imported.git');
  renameSync(`${root}/lab`, project.path('disk: two'));
  symlinkSync(project.path('disk: two'), `${root}/lab`);
  const { repositories } = await take({ ACL_SERVER_SHELL: `GITANO_ROOT='${root}' sh` });
  const named = (all, name) => all.find((one) => one.name === name);
  assert.deepEqual(named(repositories, 'imported').settings['project.owner'], ['gitano/nobody']);
  assert.deepEqual(named(repositories, 'lab/x'), named(byShell.repositories, 'lab/x'));

  await project.check(
    [
      ['ann can clone payroll'],
      ['bob can clone lab/x'],
      ["as things stand, bob can't read payroll"],
    ],
    { ACL_RULESET: 'site' },
  );
  for (const [user, name, rule] of [
    ['ann', 'payroll', /Team/],
    ['bob', 'lab/x', /Own/],
  ])
    assert.match(
      (await project.cli(['explain', user, 'read', name, '--ruleset', 'site'])).stdout.split(
        '\n',
      )[0],
      rule,
    );
});

const IN_SECRET = '[ "$GL_REPO" = secret ] && [ "$1" = ann ] && echo readers\nexit 0\n';

for (const [how, files, read] of [
  ['in its script', { groups: IN_SECRET }, 'GL_REPO'],
  [
    'in a helper',
    { groups: 'sh "$(dirname "$0")/lib/ask" "$1"\n', 'lib/ask': IN_SECRET },
    'GL_REPO',
  ],
  [
    'by no name that can be read',
    {
      groups: '[ -n "$(printenv GL_REP"O")" ] && echo readers\nexit 0\n',
    },
    'the request',
  ],
])
  test(`a group program that looks at the request ${how} is not taken at its word`, async (t) => {
    const project = new Project(t, files);
    const server = await startGitolite({
      editRc: (rc) =>
        rc.replace(/GROUPLIST_PGM => '[^']*'/, `GROUPLIST_PGM => 'sh ${project.path('groups')}'`),
      editConf: () =>
        '@readers = admin\nrepo gitolite-admin\n RW+ = admin\nrepo secret\n R = @readers\nrepo web\n R = ann\n',
    });
    t.after(server.stop);
    assert.equal(
      server.run('sh', '-c', 'GL_REPO=secret gitolite access -q secret ann R any; echo $?'),
      '0\n',
    );

    const env = { ACL_SERVER: 'gitolite', ACL_SERVER_SHELL: shellOf(server) };
    project.write({ 'site/conf/gitolite.conf': server.run('cat', '.gitolite/conf/gitolite.conf') });
    const { output } = await project.cli(['snapshot', '--ruleset', 'site'], env);
    assert.match(output, new RegExp(`GROUPLIST_PGM reads ${read}`));
    const { failures } = await project.run(["ann can't read secret"], {
      ACL_RULESET: project.path('site'),
    });
    assert.match(failures[0].message, /ann \(if in @readers\) could read secret/);
  });

test('a live run covers a name that is only an alias, and what a real user has no command for', async (t) => {
  const aliases = "REPO_ALIASES => { 'fin/old' => 'open', 'law/old' => 'fin/a' },";
  const server = await startGitolite({
    editRc: (rc) => rc.replace("'help',", "$& 'Alias',").replace('%RC = (', `$& ${aliases}`),
    editConf: () =>
      'repo gitolite-admin fin/a\n RW+ = admin\nrepo law/a\n R = carl\nrepo open\n RW = bob admin\n',
  });
  t.after(server.stop);
  writeFileSync(`${server.home}/.gitolite/keydir/bob.pub`, publicKey('bob'));
  server.run('gitolite', 'trigger', 'POST_COMPILE');
  const asBob = 'SSH_CONNECTION=1 SSH_ORIGINAL_COMMAND="git-upload-pack \'fin/old\'"';
  const shell = `${server.run('gitolite', 'query-rc', '-n', 'GL_BINDIR')}/gitolite-shell`;
  assert.equal(
    server.run('sh', '-c', `echo 0000 | ${asBob} ${shell} bob >/dev/null 2>&1; echo $?`),
    '0\n',
  );

  await new Project(t).check(
    [
      ["bob can't read fin/*", /^WrongVerdict[^]*bob can read fin\/old \(an alias\)/],
      ["bob can't push to fin/*", /^WrongVerdict[^]*fin\/old \(an alias\)/],
      ["admin can't read law/*", /^WrongVerdict[^]*law\/old \(an alias\)/],
      [
        [
          "bob can't read law/*",
          "bob can't force-push any branch in fin/*",
          'bob can read only open',
        ],
      ],
      ["bob can't log in", /^WrongVerdict/],
      [['bob can log in', "bob can't act as carl", "bob can't list users"]],
      [['nothing under fin/ is public', 'only admin can read fin/a']],
    ],
    { ...server.settings, ACL_READ_ONLY: undefined, ACL_SERVER_SHELL: shellOf(server) },
  );
});
