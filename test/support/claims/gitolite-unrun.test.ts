// What may refuse a request on a server, and is not run on a sandbox, keeps "can" from passing there.
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { execa } from 'execa';
import { startGitolite } from '../../rig/gitolite';
import { init } from '../../rig/init';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';
import { checkOnSites } from '../../rig/sites';

const noVerdict = (steps, cause) => [steps, new RegExp(`^Broken[^]*No verdict[^]*${cause}`)];
const site = (conf, features = '', settings = '') => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', 'ann', 'bob'),
  'gitolite.rc': `%RC = (GIT_CONFIG_KEYS => '.*', ${settings} ENABLE => [qw(info git-config ${features})]); 1;`,
});

const SOUTH = "HOSTNAME => 'south',";
const MIRRORS = `
repo native
  option mirror.master = south
  option mirror.copies = north
repo copy
  option mirror.master = north
  option mirror.copies = south
repo absent
  option mirror.master = north
  option mirror.copies = east
repo orphan
  option mirror.copies-1 = south`;
const NAMES = ['plain', 'native', 'copy', 'absent', 'orphan'];
const mirrored = (settings = SOUTH) =>
  site(
    `repo ${NAMES.join(' ')}\n RW master$ = ann\n RW+ dev/ = ann\n R = bob${MIRRORS}`,
    'Mirroring',
    settings,
  );

test('on a mirror, "can" passes just where real Gitolite lets the request in', async (t) => {
  const real = await startGitolite({
    editConf: () => `repo gitolite-admin ${NAMES.join(' ')}\n RW+ = admin ann${MIRRORS}\n`,
    // To push to the copies takes POST_GIT, which is left out so that no other host is reached.
    editRc: (rc) => rc.replace('%RC = (', `$& ${SOUTH} PRE_GIT => ['Mirroring::pre_git'],`),
  });
  t.after(real.stop);
  const shell = `${real.run('gitolite', 'query-rc', '-n', 'GL_BINDIR')}/gitolite-shell`;
  const isLetIn = async (command) => {
    const env = { HOME: real.home, SSH_CONNECTION: '127.0.0.1', SSH_ORIGINAL_COMMAND: command };
    return !(await execa(shell, ['ann'], { env, input: '0000', reject: false })).failed;
  };
  const steps = {
    'upload-pack': ['ann can read'],
    'receive-pack': ['ann can start a push to', 'ann can create branch dev/x in'],
  };
  const cases = [];
  for (const name of NAMES)
    for (const [service, leads] of Object.entries(steps)) {
      const passes = await isLetIn(`git-${service} '${name}'`);
      for (const step of leads.map((lead) => `${lead} ${name}`))
        cases.push(passes ? [step] : noVerdict(step, 'mirror'));
    }
  assert.deepEqual(new Set(cases.map(({ length }) => length)), new Set([1, 2]));
  await checkOnSites(t, [
    [
      mirrored(),
      ...cases,
      noVerdict('ann can push to native and copy', 'mirror'),
      noVerdict("ann can't push to copy", 'mirror'),
      [["bob can't push to copy", "ann can't delete branch master in copy and absent"]],
    ],
    [mirrored(''), ['ann can push to copy and absent']],
  ]);
});

const HOOKED = 'repo app docs\n RW master$ = ann\n R = bob daemon\nrepo app';

test("a push that one of the site's hooks would see has no verdict", (t) => {
  const named = `${HOOKED}\n option hook.pre-receive = signed`;
  const common = { 'local/hooks/common/pre-receive': '#!/bin/sh\nexit 1\n' };
  const pushing = 'ann can fast-forward branch master in app';
  return checkOnSites(t, [
    [
      site(
        `${HOOKED}\n config core.hooksPath = strict\n config daemon.receivepack = true`,
        'daemon',
      ),
      noVerdict(pushing, 'core.hooksPath'),
      noVerdict('anonymous can push app using git', 'core.hooksPath'),
      ['ann can fast-forward branch master in docs'],
    ],
    [
      site(named, 'repo-specific-hooks'),
      noVerdict(pushing, 'pre-receive'),
      [
        [
          'ann can start a push to app',
          "ann can't create any tag in app",
          'ann can fast-forward branch master in docs',
        ],
      ],
    ],
    [
      site(`${HOOKED}\n config receive.procReceiveRefs = refs/heads`),
      noVerdict(pushing, 'proc-receive'),
    ],
    [{ ...site(HOOKED), ...common }, noVerdict(pushing, 'harmless pre-receive')],
    [{ ...site(`${HOOKED}\n# gitano-acl: harmless pre-receive`), ...common }, [pushing]],
  ]);
});

test('"can" is tried on the refs that a setting hides, or that a VREF names', (t) =>
  checkOnSites(t, [
    [
      site(
        'repo hiding voting\n RW+ = ann\nrepo hiding\n config receive.hideRefs = refs/heads/sealed/\nrepo voting\n - VREF/VOTES/2/stable = ann',
      ),
      ['ann can create any branch in hiding', /hidden ref/],
      ['ann can create any branch in voting', /2 votes/],
      ['ann can create branch dev/* in hiding and voting'],
    ],
  ]));

test("a trigger that is not understood, or code that replaces Gitolite's, leaves no verdict", (t) => {
  const conf = 'repo app\n RW+ = ann\n R = daemon\nrepo secret\n R = ann';
  const steps = [
    ['ann can clone app'],
    ['ann can create any branch in app'],
    ['anonymous can clone app using git'],
    ["bob can't clone secret using ssh"],
    ['bob attempts to push to app', 'the attempt is refused'],
    ['as things stand, only app is public'],
  ];
  const doubted = (name) => steps.map(([step]) => [step, new RegExp(`harmless ${name}"`)]);
  const curfew = "ACCESS_1 => ['Curfew::check'],";
  const replaced = {
    Kindergarten: 'local/lib/Gitolite/Triggers/Kindergarten.pm',
    'Gitolite/Conf/Load': 'local/lib/Gitolite/Conf/Load.pm',
    'update-git-daemon-access-list': 'local/triggers/post-compile/update-git-daemon-access-list',
    owns: 'local/commands/owns',
  };
  return checkOnSites(t, [
    [site(conf, 'daemon', curfew), ...doubted('Curfew')],
    [site(conf, 'daemon renice', "NON_CORE => 'renice PRE_GIT freeze',"), ...doubted('NON_CORE')],
    ...Object.entries(replaced).map(([name, path]) => [
      { ...site(conf, 'daemon'), [path]: '1;\n' },
      doubted(name)[3],
    ]),
    [site(`${conf}\n# gitano-acl: harmless Curfew`, 'daemon', curfew), [steps.flat()]],
    // A command of the site's own refuses no other request.
    [site(conf, 'daemon chat'), [steps.slice(0, 3).flat()]],
  ]);
});

test('a VREF that runs proves "can" only of the refs that were tried', async (t) => {
  const conf =
    'repo gitolite-admin\n RW+ = boss\nrepo app w/..*\n RW+ = ann\n - VREF/picky = ann\nrepo w/..*\n C = ann\n';
  const project = new Project(t, {
    'vrefs/picky': '#!/bin/sh\n[ "$1" = refs/heads/dev/odd ] && echo VREF/picky\nexit 0\n',
  });
  chmodSync(project.path('vrefs/picky'), 0o755);
  const [named, all] = ['branch a and dev/b', 'branch dev/*'].map(
    (refs) => `ann can create ${refs} in app`,
  );
  const checkWith = (text, env, cases) => {
    const files = { 'conf/gitolite.conf': text, ...keydir('boss', 'ann') };
    for (const [path, contents] of Object.entries(files))
      project.write({ [`site/${path}`]: contents });
    return project.check(cases, { ACL_RULESET: project.path('site'), ...env });
  };
  await checkWith(conf, { ACL_GITOLITE_VREFS: project.path('vrefs') }, [
    ['ann can create branch dev/odd in app', /VREF\/picky/],
    ['ann can create branch a in w/*', /may refuse others of "w\/\*"/],
    [all, /^Broken[^]*may refuse others of "branch dev\/\*"[^]*harmless VREF\/picky/],
    ['ann can edit file docs/* on branch a in app', /may refuse others of "docs\/\*"/],
    [[named, 'ann can create branch <who>/x in app', 'ann can push to app and w/<who>']],
  ]);
  await checkWith(`${conf}# gitano-acl: harmless VREF/picky\n`, {}, [[[named, all]]]);
});

for (const [where, settings] of [
  ['on some pushes', SOUTH],
  ['at all', "INPUT => ['Curfew::check'],"],
])
  test(`the suite that init writes is green where the sandbox gives no verdict ${where}`, async (t) => {
    const { 'gitolite.rc': rc, ...files } = site(
      `repo ${NAMES.join(' ')} hooked moved\n RW master$ = ann\n RW+ dev/ = ann\n R = bob${MIRRORS}
repo hooked\n option hook.pre-receive = signed\nrepo moved\n config core.hooksPath = strict`,
      'Mirroring repo-specific-hooks',
      settings,
    );
    const project = new Project(t, { rc });
    project.write(
      Object.fromEntries(Object.entries(files).map(([path, text]) => [`ruleset/${path}`, text])),
    );
    const env = { ACL_GITOLITE_RC: project.path('rc') };
    await init(project, env);
    const { status, output } = await project.cucumber(['--parallel', '0'], env, {
      cwd: project.path('ruleset'),
    });
    assert.equal(status, 0, output);
    assert.match(output, /\d+ passed/);
  });
