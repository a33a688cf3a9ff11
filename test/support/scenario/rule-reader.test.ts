import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const RULES = `
allow "Develop" [ref exact refs/heads/develop]
allow "Team writers" [repository prefix teams/] [group exact \${repository/2}-writers]
allow "Staff" [group exact staff] [ref exact refs/heads/master]
allow "Handbook" [repository pattern ^hand%a%a%a%a$] [ref prefix refs/heads/]
allow "Robot" [user exact robot] [repository prefix mirrors/] [as_user exact ""]
allow "Readers" [operation exact read] [group exact \${config/readers}]
allow "Own page" [ref exact refs/heads/pages] [treediff/targets prefix people/\${user}/]
allow "Names" [operation exact groupadd] [targetgroup suffix -fans] [targetgroup/prefix exact jazz]
deny "Not for others" [as_user !exact ""] [repository exact private/payroll]
allow "Payroll" [user exact robot] [repository exact private/payroll]
allow "Open" [operation exact read] [repository exact private/open]
`;

function site(t, rules = RULES) {
  const project = new Project(t);
  const ruleset = project.ruleset('simple', (text) => rules + text);
  project.write({
    'ruleset/users/robot/user.conf': 'real_name "Robot"\n',
    'ruleset/users/ivy/user.conf': 'real_name "Ivy"\n',
    'ruleset/groups/interns.conf': 'members["*"] "ivy"\n',
    'ruleset/groups/staff.conf': 'subgroups["*"] "interns"\n',
  });
  return { project, ruleset };
}

const WEB = 'admin creates repository web';
const UNTRUE = [
  ['a user dev', WEB, "dev can't create branch develop in web"],
  [
    'a user will in group web-writers',
    'admin creates repository teams/web/a',
    "will can't create branch master in teams/web/a",
  ],
  ['a user ann in group interns', WEB, "ann can't create branch master in web"],
  ['a user ivy', WEB, "ivy can't create branch master in web"],
  [
    'a user ann',
    'admin creates repository handbook',
    "ann can't fast-forward branch master in handbook",
  ],
  ['a user robot', "robot can't create repository mirrors/zlib"],
  [
    'these repositories:\n| name | readers |\n| private/a | devs |',
    'a user ann in group devs',
    "ann can't clone private/a",
  ],
  [
    'a user ann',
    WEB,
    'ann clones web',
    'ann makes change to people/ann/a on pages in web',
    "ann can't push pages in web",
  ],
  ['a user ann', "ann can't create group jazz-fans"],
  ['admin creates repository private/open', "anonymous can't clone private/open using git"],
];
const TRUE = [
  [
    'a user dev',
    'admin creates repository handbook',
    'dev can clone handbook',
    "dev can't create tag v1 in handbook",
  ],
  [
    'a user ann in group interns',
    WEB,
    'ann can create branch ann/a in web',
    "ann can't create branch topic in web",
  ],
];

test('a sandbox judges the names as written, with a fresh site for each scenario', async (t) => {
  const { project, ruleset } = site(t);
  await project.check(
    [
      ...UNTRUE.map((steps) => [steps, /expected a refusal, but the server allowed it/]),
      ...TRUE.map((steps) => [steps]),
      [['admin removes user ivy from group interns', WEB, "ivy can't create branch master in web"]],
      [['the site user ivy', WEB, 'ivy can create branch master in web']],
      ['the site user ivvy', /no user called ivvy; did you mean ivy/],
    ],
    { ACL_RULESET: ruleset },
  );
});

test('a live server stops where a test name changes the verdict, and is asked about its own users', async (t) => {
  const { project, ruleset } = site(t);
  const server = await startServer(t, ruleset);
  for (const name of ['shop', 'private/payroll', 'private/diary'])
    await server.ssh(`create ${name}`);
  const before = server.state();
  const [ivy, shop] = ['the site user ivy', 'the site repository shop'];
  await project.check(
    [
      ...UNTRUE.map((steps) => [
        steps,
        /test names.*ACL_EXACT_NAMES[^]*as written: allowed by rules\/core.lace/,
      ]),
      ...TRUE.map((steps) => [steps]),
      [
        [
          'the site group interns',
          'a user ann in group interns',
          WEB,
          'ann can create branch master in web',
        ],
      ],
      [
        [
          ivy,
          shop,
          'the site repository private/diary',
          'ivy can clone shop',
          'ivy can start a push to shop',
          "ivy can't see repository private/diary",
          "ivy can't delete branch a in private/diary",
        ],
      ],
      [[ivy, shop, "ivy can't clone shop"], /the server allowed it/],
      [[ivy, shop, "ivy can't create tag v1 in shop"], /does not say which refs/],
      [[ivy, "ivy can't create user bob"], /real user of a live server/],
      [[ivy, 'admin removes user ivy'], /belongs to the site/],
      [
        [
          'the site user robot',
          'the site repository private/payroll',
          "robot can't clone private/payroll",
        ],
        /not the one that robot would get/,
      ],
    ],
    server.settings,
  );
  assert.deepEqual(server.state(), before);
});

test('whatever passes on a live server passes on a sandbox with the same rules', async (t) => {
  const oneOf = (text) => fc.constantFrom(...text.split(/\s*\|\s*/));
  const condition = fc.tuple(
    oneOf('| !'),
    oneOf(`[user exact ann] | [user suffix n] | [user pattern ^%l%l%l$] | [group exact staff] | [group pcre ^web$]
      | [group exact \${repository/2}] | [group exact \${repository/2}-devs] | [repository/2 exact web]
      | [repository/2 prefix \${user}] | [repository suffix -\${user}] | [ref exact refs/heads/annex]
      | [ref prefix refs/heads/\${user}] | [ref suffix /\${repository/2}] | [group exact \${user}]`),
  );
  const rule = fc.tuple(oneOf('allow | deny'), fc.array(condition, { minLength: 1, maxLength: 2 }));
  const cases = fc.sample(
    fc.record({
      rules: fc.array(rule, { minLength: 2, maxLength: 3 }),
      user: oneOf('ann | ivy'),
      group: oneOf('interns | web | web-devs | ann'),
      name: oneOf('web | annals | web-ann'),
      action: oneOf('clone | start a push to | create branch annex in | create branch a/web in'),
    }),
    { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 10) },
  );
  // Each case has a folder to itself, so that one site serves them all.
  const rules = cases.flatMap((one, n) =>
    one.rules.map(
      ([effect, tests]) =>
        `${effect} "A rule" ![group exact gitano-admin] [repository/1 exact s${n}] ${tests.map((parts) => parts.join('')).join(' ')}\n`,
    ),
  );
  const scenarios = cases.flatMap(({ user, group, name, action }, n) =>
    ['can', "can't"].map((can) => [
      `a user ${user} in group ${group}`,
      `admin creates repository s${n}/${name}`,
      `${user} ${can} ${action} s${n}/${name}`,
    ]),
  );
  const { project, ruleset } = site(t, rules.join(''));
  const live = await project.run(scenarios, (await startServer(t, ruleset)).settings);
  const passed = scenarios.filter((_, n) => !live.failures[n]);
  assert.ok(passed.length > cases.length / 3 && /test names/.test(live.output), live.output);
  await project.check(
    passed.map((steps) => [steps]),
    { ACL_RULESET: ruleset },
  );
});
