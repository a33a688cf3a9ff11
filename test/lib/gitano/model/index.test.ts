import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { engine } from '../../../../lib/gitano';
import { compare, isProvedSame } from '../../../../lib/model/compare';
import { sourceOf } from '../../../../lib/model/pattern';
import { NO_ACCOUNT, THE_PUBLIC } from '../../../../lib/model/question';
import { InvalidRules } from '../../../../lib/model/site';
import { survey } from '../../../../lib/model/survey';
import { verdictOn } from '../../../../lib/gitano/model/verdict';
import { claimsIn, judged } from '../../../rig/described';
import { gitanoFiles, gitanoSite, questionTo, randomRules } from '../../../rig/gitano';
import { publicKey } from '../../../rig/keys';

const NO_AS = 'deny as [as_user !exact ""]';
const READ = '[operation exact read]';
const CONDITIONS = [
  '[operation exact read]',
  '[operation exact write]',
  '[operation prefix update]',
  '[operation prefix group]',
  '[group exact staff]',
  '[group !exact staff]',
  '[group exact ${repository}]',
  '[group prefix ${repository/1}]',
  '[group exact ${config/team}]',
  '[group exact ${targetgroup}]',
  '[user exact ann]',
  '[user prefix ${repository/2}]',
  '[user exact ${config/project/owner}]',
  '[config/project/owner exact ${user}]',
  '[config/readers exact ${user}]',
  '[config/public exact yes]',
  '[repository prefix people/${user}]',
  '[repository pattern ^people/${user}/]',
  '[repository pcre "web|${user}"]',
  '[repository exact web]',
  '[ref prefix refs/heads/${user}]',
  '[ref pattern ^refs/heads/${user}/]',
  '[ref prefix refs/heads/ann/]',
  '[ref exact ${config/project/head}]',
  '[as_group exact staff]',
  '[source exact git]',
  '[ref prefix refs/heads/${repository/2}/]',
  '[operation prefix config_]',
  '[key exact public]',
  '[value exact ${user}]',
  '[value prefix a]',
  '[targetuser exact ${user}]',
  '[treediff/targets prefix ${user}/]',
  '[keytag exact laptop]',
];
const PEOPLE = {
  ann: ['staff'],
  anna: ['staff'],
  'a-n': ['web'],
  'b.b': [],
  bob: ['web', 'staff'],
  mo: [],
  zoe: [],
  zed: ['helpers'],
};
const REAL = [
  { name: 'web', settings: { 'project.owner': 'zoe', public: 'yes' } },
  { name: 'wiki', settings: { team: 'web', readers: ['mo', 'anna'] } },
  { name: 'docs', settings: { team: 'staff', 'project.head': 'refs/heads/main' } },
  { name: 'people/ann/x', settings: { 'project.owner': 'ann' } },
  { name: 'people/anna/x', settings: { 'project.owner': 'ann' } },
  {
    name: 'people/bob/x',
    settings: {},
    rules: new Map([['rules/main.lace', 'allow r [user exact mo]']]),
  },
  { name: 'people/n/x', settings: {} },
  { name: 'gitano-admin', settings: {} },
];

test('folding and caching change no verdict: each is what that very person gets in that very repository', async () => {
  const verbs = [
    ...['read', 'configure', 'rename-repository'].map((name) => ({ name })),
    { name: 'fast-forward', subject: 'ref' },
  ];
  await fc.assert(
    fc.asyncProperty(randomRules(CONDITIONS, 3, 6), fc.nat(3), async (rules, n) => {
      const keys = { 'users/zoe/laptop.key': publicKey('zoe') };
      const site = gitanoSite(`${n > 0 ? NO_AS : ''}\n${rules}\ninclude main`, PEOPLE, keys, REAL);
      const people = [...site.people, THE_PUBLIC];
      const { repositories } = await survey([site], { people, repositories: REAL, verbs });
      for (const { repository, rows, rowOf } of repositories) {
        for (const [index, person] of people.entries()) {
          const { actions, verdicts } = rows[rowOf[index]];
          const brief = ({ allowed, decidedBy }) => `${allowed} ${decidedBy}`;
          const own = actions.map((action) => verdictOn(site, { person, repository, action }));
          assert.deepEqual(
            verdicts[0].map(brief),
            own.map(brief),
            `${person.name} in ${repository.name}`,
          );
        }
      }
    }),
    {
      seed: 14,
      numRuns: Number(process.env.RUNS ?? 12),
      endOnFailure: true,
      includeErrorInReport: true,
    },
  );
});

test('caching changes no verdict in a repository to come, or on a named file or setting', async () => {
  const actions = [
    { name: 'read-settings' },
    { name: 'create' },
    { name: 'delete', ref: 'refs/heads/ann/x' },
    { name: 'create', ref: 'refs/heads/<who>/x' },
    { name: 'change-file', target: 'ann/x' },
    { name: 'configure', target: 'public', value: 'ann' },
    { name: 'rename-repository', value: 'people/ann/y' },
  ];
  const conditions = CONDITIONS.filter((one) => !one.includes('keytag'));
  await fc.assert(
    fc.asyncProperty(randomRules(conditions, 3, 6), fc.boolean(), async (rules, isShut) => {
      const create = 'allow c [operation exact createrepo] [group exact staff]';
      const site = gitanoSite(`${isShut ? NO_AS : ''}\n${create}\n${rules}`, PEOPLE);
      const repositories = await site.repositoriesToCome({ varied: true });
      for (const repository of repositories.slice(0, 12))
        for (const person of [...site.people, THE_PUBLIC])
          for (const action of actions) {
            const question = { person, repository, action };
            const both = [site.verdictOn(question), verdictOn(site, question)];
            assert.equal(...both.map(({ allowed, decidedBy }) => `${allowed} ${decidedBy}`));
          }
    }),
    {
      seed: 3,
      numRuns: Number(process.env.RUNS ?? 8),
      endOnFailure: true,
      includeErrorInReport: true,
    },
  );
});

test('a verdict has its rule, its form and its doubt', () => {
  const rules = `${NO_AS}\nallow w [operation exact write]\nallow a [ref prefix refs/heads/a/]\nallow b [ref prefix refs/heads/b/]`;
  const site = gitanoSite(rules, { ann: [] }, { 'global-hooks/update.lua': '' });
  const push = (who, ref) =>
    site.verdictOn(questionTo(site, who, { name: 'create', ref: `refs/heads/${ref}` }));
  const [a, b, c] = ['a/x', 'b/x', 'c'].map((ref) => push('ann', ref));
  assert.deepEqual(
    [a.decidedBy, a.reason, a.doubt],
    ['rules/core.lace:4', 'a', 'global-hooks/update.lua'],
  );
  assert.deepEqual(
    [b.form === a.form, c.form === a.form, c.allowed, c.doubt],
    [true, false, false, undefined],
  );
  assert.equal(push('nobody', 'a/x'), NO_ACCOUNT);
});

test('rules that do not compile are named', async () => {
  await assert.rejects(
    engine.openSite(gitanoFiles('allow x nope')),
    (error) => error instanceof InvalidRules && /core.lace:2:9/.test(error.message),
  );
});

test('repositories to come are those that someone may make', async () => {
  const toCome = async (rules, options) =>
    (await gitanoSite(`${NO_AS}\n${rules}`, { ann: ['staff'] }).repositoriesToCome(options)).map(
      ({ name, given }) => [name, given].filter(Boolean).join(': '),
    );
  const create = 'allow c [operation exact createrepo]';
  assert.deepEqual(await toCome(`allow r ${READ}`), []);
  assert.deepEqual(await toCome(`${create}\nallow r [config/project/owner exact ann]`), [
    'project',
    'project: made by ann',
    'project: made by <who>',
  ]);
  assert.deepEqual(await toCome(`${create} [repository/1 exact teams] [repository suffix -docs]`), [
    'teams/x-docs',
  ]);
  assert.deepEqual(await toCome(`${create} [repository exact shop]`), []);
  assert.deepEqual(await toCome(`${create} [group exact staff] [repository prefix \${user}/]`), [
    'new_staff/test: made by a new member of @staff',
    '<who>/test: made by <who>',
  ]);
  assert.deepEqual(
    await toCome(`${create}\nallow r [group exact \${repository}] [config/public exact yes]`, {
      varied: true,
    }).then((all) => all.filter((one) => one.startsWith('staff'))),
    ['staff', 'staff: public is yes'],
  );
});

test('a pattern that is beyond the automata does not stop a question about given names', async () => {
  const rules = `${NO_AS}\nallow r [repository pattern "%f[%w]\${user}"]\nallow f [treediff/targets pattern %b()]`;
  const repository = { name: 'of/ann' };
  const site = gitanoSite(rules, { ann: [], bob: [] }, {}, [repository]);
  const { repositories } = await survey([site], {
    people: site.people,
    repositories: [repository],
    verbs: [{ name: 'read' }],
  });
  assert.deepEqual(
    repositories[0].rows.map(({ verdicts }) => verdicts[0][0].allowed),
    [true, false],
  );
  assert.ok(
    site.verdictOn(questionTo(site, 'ann', { name: 'create', ref: 'refs/heads/x' }, repository))
      .allowed,
  );
});

const differenceOf = (before, after) => compare(gitanoSite(...before), gitanoSite(...after));
const changesOf = ({ people, changes }) =>
  changes.flatMap(({ people: who, repository, isGain, turns }) =>
    turns.map(({ action }) =>
      [
        isGain ? '+' : '-',
        who().map((at) => people[at].toCome ?? people[at].name),
        action.name,
        action.way?.words,
        repository.given,
      ]
        .filter(Boolean)
        .join(' '),
    ),
  );

test('a harmless edit is proved harmless', async () => {
  const push = `${NO_AS}\nallow w [operation exact write]`;
  for (const [before, after] of [
    ['allow a [ref prefix refs/heads/]', 'allow a [ref pattern ^refs/heads/.]'],
    [
      'allow a [ref pcre ^refs/(heads|tags)/]',
      'allow a [ref prefix refs/tags/]\nallow b [ref prefix refs/heads/]',
    ],
    [
      'deny a [ref suffix -rc]\nallow b [ref pattern %d$]',
      'allow b [ref pattern %d$]\ndeny a [ref suffix -rc]',
    ],
    [
      `allow a ${READ} [repository/1 exact team]`,
      `allow a ${READ} [anyof [repository exact team] [repository prefix team/]]`,
    ],
  ])
    assert.ok(
      isProvedSame(await differenceOf([`${push}\n${before}`], [`${push}\n${after}`])),
      after,
    );
});

test('a change that no one person or repository of today shows is found', async () => {
  const ask = `${NO_AS}\nallow w [operation exact write]\nallow f [operation exact updaterefff]`;
  const changed = async (before, after) => changesOf(await differenceOf(before, after));
  assert.deepEqual(
    await changed(
      [NO_AS],
      [`${NO_AS}\nallow r [operation exact destroyrepo] [group exact aa] [group exact bb]`],
    ),
    ['+ a new user in @aa and @bb remove-repository'],
  );
  assert.deepEqual(await changed([`${ask} [newsigned exact yes]`], [ask]), [
    '+ a new user fast-forward',
    '+ anonymous fast-forward',
  ]);
  const team = `${NO_AS}\nallow r ${READ} [group exact \${config/readers}]`;
  assert.deepEqual(
    await changed([team, { ann: [], bob: ['sales'] }], [team, { ann: ['sales'], bob: ['sales'] }]),
    ['+ ann read readers is sales'],
  );
});

test('a changed hook is named as not compared', async () => {
  const { beyond } = await differenceOf(
    [NO_AS],
    [NO_AS, {}, { 'global-hooks/update.lua': 'return false' }],
  );
  assert.deepEqual(beyond, ['global-hooks/update.lua changed.']);
});

const ADMINS = 'allow a [group exact gitano-admin]\ndeny a [repository exact gitano-admin]';
const STAFF = { ann: ['dev'], bob: ['ops'], root: ['gitano-admin'] };
const OWNS = '[config/project/owner exact ${user}]';
const ANY = 'any repository except gitano-admin';

/** Whether a claim holds where administrators may do anything, and others what these rules allow. */
async function holds(text, rules, repositories = [], as = NO_AS) {
  const site = gitanoSite(`${as}\n${ADMINS}\n${rules}`, STAFF, {}, repositories);
  await claimsIn({});
  const { cases, fault } = await judged(site, { text, scene: [] });
  assert.ok(cases.length > 0, fault);
  return !fault;
}

test('a role that a claim names is given to each person, though no rule looks at it', async () => {
  const create = 'allow c [operation exact createrepo]';
  for (const role of ['project.owner', 'creator']) {
    const claim = `its ${role} can clone ${ANY}`;
    assert.equal(await holds(claim, `${create}\nallow r ${READ} ${OWNS}`), true, role);
    assert.equal(await holds(claim, create), false, role);
  }
  assert.equal(await holds(`its project.owner can clone ${ANY}`, ''), false);
  const led = [{ name: 'web', settings: { lead: 'root' } }];
  assert.equal(await holds(`its lead can clone ${ANY}`, '', led), false);
});

test("a claim covers each setting in a person's own repository", async () => {
  const claim = `no one except @gitano-admin can clone repositories with old set to "yes"`;
  const scratch = `allow r ${READ} [config/scratch exact yes]`;
  const own = '[repository prefix ${user}/]';
  assert.equal(await holds(claim, `${scratch} ${OWNS}`), false);
  assert.equal(
    await holds(claim, `deny c [operation exact createrepo] !${own}\n${scratch} ${OWNS} ${own}`),
    false,
  );
});

test('a claim about a group that is named after a repository covers a new member of it', async () => {
  const claim = `only @<repository/1>-team and @gitano-admin can clone ${ANY}`;
  assert.equal(await holds(claim, `allow r ${READ} [group exact \${repository/1}-team]`), true);
  assert.equal(await holds(claim, ''), false);
});

test("a claim's pattern on a setting covers the site's own groups and users", async () => {
  for (const [who, pattern, match] of [
    ['@ops', '^o', 'group exact ${config/team}'],
    ['@ops', '^o', 'group exact ${config/team}s'],
    ['ann', '^a', 'user exact ${config/team}'],
    ['ann', '^a', 'config/team exact ${user}'],
  ]) {
    const claim = (source) => `${who} can't clone repositories with team matching "${source}"`;
    assert.equal(await holds(claim(pattern), `allow r ${READ} [${match}]`), false, match);
    assert.equal(await holds(claim('^z'), `allow r ${READ} [${match}]`), true, match);
  }
});

test("a claim's pattern on users covers each kind of new name", async () => {
  const claim = `only @gitano-admin and users matching "^ext-" can clone ${ANY}`;
  const under = (match) => holds(claim, `allow r ${READ} [user ${match}]`);
  assert.equal(await under('prefix ext-'), true);
  assert.equal(await under('prefix ext-a'), false);
  assert.equal(await under('pcre "^ext(-|ras)"'), false);
});

test("one personal repository's patterns are not given to another", () => {
  const rules = `${NO_AS}\nallow r [ref prefix refs/heads/\${config/project/owner}/]`;
  const site = gitanoSite(rules, STAFF);
  const sources = (who, name, owner) =>
    site
      .patterns(site.person(who), { name, settings: { 'project.owner': owner } }, 'ref')
      .map((pattern) => sourceOf(pattern, who));
  assert.deepEqual(sources('ann', 'x', '<who>'), ['^refs/heads/ann/']);
  assert.deepEqual(sources('bob', '<who>/y', 'ann'), ['^refs/heads/ann/']);
});

test('acting as another covers owned and varied repositories, and names made from the caller', async () => {
  const claim = 'no one except @gitano-admin can act as any user';
  const as = `${NO_AS} ![as_group exact gitano-admin]`;
  assert.equal(await holds(claim, '', [], as), true);
  for (const match of [
    'config/project/owner exact ${as_user}',
    'config/project/owner exact ${user}',
    'config/open exact yes',
    'user exact ${as_user}-bot',
  ])
    assert.equal(await holds(claim, `allow r ${READ}`, [], `${as} ![${match}]`), false, match);
});

test('what a person could do as a user to come who is named after them counts', async () => {
  const as = `${NO_AS} ![user exact \${as_user}-bot]`;
  const rules = `allow r ${READ} [user suffix -bot]`;
  assert.equal(await holds(`ann can't clone ${ANY}`, rules), true);
  assert.equal(await holds(`ann can't clone ${ANY}`, rules, [], as), false);
});
