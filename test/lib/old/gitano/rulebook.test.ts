import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { collect } from '../../../../lib/old/collect';
import { gitanoRulebooks } from '../../../../lib/old/gitano/rulebook';
import { brief, entries, gitano } from '../sites';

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
  '[keytag exact laptop]',
];
const PEOPLE = {
  ann: ['staff'],
  anna: ['staff'],
  'a-n': ['web'],
  'b.b': [],
  bob: ['web', 'staff'],
  ma: [],
  zoe: [],
  zed: ['helpers'],
};
const REAL = [
  { name: 'web', settings: { 'project.owner': 'zoe', public: 'yes' } },
  { name: 'wiki', settings: { team: 'web', readers: ['ma', 'anna'] } },
  { name: 'docs', settings: { team: 'staff', 'project.head': 'refs/heads/main' } },
  { name: 'people/ann/x', settings: { 'project.owner': 'ann' } },
  { name: 'people/anna/x', settings: { 'project.owner': 'ann' } },
  {
    name: 'people/bob/x',
    settings: {},
    rules: new Map([['rules/main.lace', 'allow r [user exact ma]']]),
  },
  { name: 'people/n/x', settings: {} },
  { name: 'gitano-admin', settings: {} },
];

test('folding changes no verdict: each is what that very person gets in that very repository', async () => {
  const condition = fc.tuple(fc.constantFrom('', '', '!'), fc.constantFrom(...CONDITIONS));
  const rule = fc
    .tuple(
      fc.constantFrom('allow', 'allow', 'deny'),
      fc.array(condition, { minLength: 1, maxLength: 2 }),
    )
    .map(
      ([effect, conditions]) => `${effect} r ${conditions.map((one) => one.join('')).join(' ')}`,
    );
  const rules = fc.array(rule, { minLength: 3, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(rules, async (lines) => {
      const { files } = gitano([...lines, 'include main'].join('\n'), PEOPLE, {
        'users/zoe/laptop.key': 'k',
      });
      const [book] = gitanoRulebooks([files], {}, REAL);
      const { people, repositories } = await collect(book);
      for (const [at, { actions, rows, rowOf }] of repositories.entries()) {
        for (const [index, person] of people.entries()) {
          const own = await book.ask(
            actions.map((action) => ({ person, repository: REAL[at], action })),
          );
          assert.deepEqual(rows[rowOf[index]], own, `${person.name} in ${REAL[at].name}`);
        }
      }
    }),
    { seed: 14, numRuns: 40 },
  );
});

test('a ref is moved only by someone who may start a push, and each entry has its rule', async () => {
  const site = gitano(
    'allow w [operation exact write] [group exact staff]\nallow r [ref prefix refs/heads/${user}/] [operation exact createref]',
    { ann: ['staff'], bob: [] },
  );
  const found = await entries(site, {}, [{ name: 'web', settings: {} }]);
  assert.deepEqual(
    found.map((one) => `${brief(one)} ${one.decidedBy}`),
    ['ann create refs/heads/ann/fix web rules/core.lace:3'],
  );
});

test('without a server, repositories are examples drawn from the rules, and say so', async () => {
  const site = gitano(
    'allow r [operation exact read] [repository pattern ^team%d+/] [group exact ${repository/1}]\nallow p [operation exact read] [config/public exact yes] [source exact git]',
    { ann: ['team1'] },
  );
  assert.deepEqual(
    (await entries(site)).map((one) => `${brief(one)}: ${one.example}`),
    [
      'anonymous read project: any such repository: public is yes',
      'ann read team1/project: any such repository',
      'ann read team1/project: any such repository: public is yes',
      'anonymous read team1/project: any such repository: public is yes',
    ],
  );
  assert.deepEqual((await entries(site, { repository: 'team2/x', user: 'ann' })).map(brief), []);
  await assert.rejects(entries(site, { user: 'anne' }), /no user called anne; did you mean ann/);
});
