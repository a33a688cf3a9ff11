import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { listingOf } from '../../../lib/cli/listing';
import { withSite } from '../../../lib/cli/versions';
import { ask } from '../../../lib/model/ask';
import { rightOf } from '../../../lib/model/cells';
import { exampleFor } from '../../../lib/model/columns';
import { openCheckout } from '../../../support/servers';
import {
  brief,
  entries,
  gitano,
  gitolite,
  GITOLITE_SITE,
  listing,
  NO_AS,
} from '../../rig/checkouts';
import { publicKey } from '../../rig/keys';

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
  { name: 'web', settings: { 'project.owner': ['zoe'], public: ['yes'] } },
  { name: 'wiki', settings: { team: ['web'], readers: ['ma', 'anna'] } },
  { name: 'docs', settings: { team: ['staff'], 'project.head': ['refs/heads/main'] } },
  { name: 'people/ann/x', settings: { 'project.owner': ['ann'] } },
  { name: 'people/anna/x', settings: { 'project.owner': ['ann'] } },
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
  const key = { 'users/zoe/laptop.key': publicKey('zoe') };
  const outcome = ({ allowed, isIndirect, decidedBy }) => allowed && !isIndirect && decidedBy;
  await fc.assert(
    fc.asyncProperty(fc.array(rule, { minLength: 3, maxLength: 6 }), (lines) =>
      withSite(
        gitano([NO_AS, ...lines, 'include main'].join('\n'), PEOPLE, key),
        REAL,
        async (site) => {
          const { people, places } = await listingOf(site, {}, REAL);
          for (const { place, rows, rowOf } of places) {
            const { repository } = place;
            for (const [index, person] of people.entries()) {
              const { person: first, columns, rights } = rows[rowOf[index]];
              const questions = columns.map(({ verb: { action, by }, kind }) => ({
                person,
                repository,
                action: {
                  ...action,
                  ...(by && { [by[0]]: exampleFor(kind, first.name, person.name) }),
                },
              }));
              const own = (await ask(site, questions)).map((one) => rightOf(one));
              assert.deepEqual(
                rights[0].map(outcome),
                own.map(outcome),
                `${person.name} in ${repository.name}`,
              );
            }
          }
        },
      ),
    ),
    { seed: 14, numRuns: 6 },
  );
});

test('a ref is moved only by someone who may start a push, and each entry has its rule and kind', async () => {
  const site = gitano(
    NO_AS +
      '\nallow w [operation exact write] [group exact staff]\nallow r [ref prefix refs/heads/${user}/] [operation exact createref]',
    { ann: ['staff'], bob: [] },
  );
  const found = await entries(site, {}, [{ name: 'web', settings: {} }]);
  assert.deepEqual(
    found.map((one) => [one.user, one.action, one.kind, one.decidedBy]),
    [['ann', 'create', 'branches under ann/', 'rules/core.lace:4']],
  );
  assert.match(found[0].ref, /^refs\/heads\/ann\/\w+$/);
});

test('without a server, repositories are kinds drawn from the rules, and say so', async () => {
  const site = gitano(
    NO_AS +
      '\nallow r [operation exact read] [repository prefix team/] [group exact staff]\nallow c [operation exact createrepo] [group exact gitano-admin]',
    { ann: ['staff'] },
  );
  const reads = async (choice) =>
    (await entries(site, choice)).filter(({ action }) => action === 'read');
  assert.deepEqual(
    (await reads()).map(({ user, example }) => [user, example]),
    [['ann', 'repositories under team/']],
  );
  assert.deepEqual((await reads({ repository: 'team/x' })).map(brief), ['ann read team/x']);
  await assert.rejects(entries(site, { user: 'anne' }), /no user called anne; did you mean ann/);
});

test('a real conf: deny rules, personal branches, files, the public and wild repositories', async () => {
  const found = await entries(openCheckout(GITOLITE_SITE));
  const where = (holds) => found.filter(holds).map(brief);
  assert.deepEqual(
    where(({ repository, action }) => repository === 'payroll' && action === 'read'),
    ['dev2 read payroll', 'maria read payroll'],
  );
  assert.deepEqual(
    found.find((one) => brief(one) === 'ivy fast-forward refs/heads/topic shop').decidedBy,
    'conf/gitolite.conf:20',
  );
  assert.deepEqual(
    found
      .filter((one) => one.user === 'ivy' && one.action === 'force-push')
      .flatMap(({ repository, kind }) => (repository === 'website' ? [] : kind)),
    ['branches under personal/ivy/', 'all refs'],
  );
  assert.deepEqual(
    where(({ user, example }) => user === 'anonymous' && !example),
    ['anonymous read website'],
  );
  assert.deepEqual(
    found.flatMap(({ user, action, kind }) =>
      action === 'edit-file' && kind === 'all files' ? user : [],
    ),
    ['dev1', 'dev2', 'maria', 'pat@example.com'],
  );
});

test('a description alone shows a repository to the public', async () => {
  const found = await entries(gitolite('repo a\n RW = ann\n desc = "Hello"\nrepo b\n RW = ann'), {
    user: 'anonymous',
  });
  assert.deepEqual(
    found.map((one) => `${brief(one)} ${one.decidedBy}`),
    ['anonymous read a conf/gitolite.conf:3'],
  );
});

test('a repository that the conf does not name gets what its rules would give, or else is an error', async () => {
  const conf = 'repo shop\n RW = olga';
  const site = gitolite(`${conf}\nrepo @all\n R = pat`);
  const choice = { repository: 'payroll' };
  assert.deepEqual((await entries(site, choice)).map(brief), ['pat read payroll']);
  assert.match((await listing(site, choice)).notes[0], /does not name payroll/);
  await assert.rejects(
    entries(gitolite(conf), { repository: 'shopp' }),
    /no repository called shopp; did you mean shop/,
  );
});

test('filters take sets, and one that holds nothing is an error', async () => {
  const site = gitolite('@ops = ann bob\nrepo exams/2025 exams/2026 shop\n R = @ops cy');
  const found = await entries(site, { user: '@ops except bob', repository: 'exams/*' });
  assert.deepEqual(found.map(brief), ['ann read exams/2025', 'ann read exams/2026']);
  await assert.rejects(entries(site, { repository: 'exam/*' }), /no repository in "exam\/\*"/);
  await assert.rejects(entries(site, { user: '@opps' }), /no user in "@opps"/);
});
