// Holds the formulas to Lace, on generated rules. RUNS=1000 tries more.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { namesFor } from '../../../../lib/gitano/site/names';
import { MOVES } from '../../../../lib/model/action';
import { allowedBy, decisionOf } from '../../../../lib/model/checks';
import { unique } from '../../../../lib/model/lists';
import { all, holds, not } from '../../../../lib/model/logic/formula';
import { CannotBeWorkedOut } from '../../../../lib/model/logic/language';
import { search } from '../../../../lib/model/logic/search';
import { isVariable, open, settle } from '../../../../lib/model/logic/variable';
import { anyone } from '../../../../lib/model/people';
import { THE_PUBLIC } from '../../../../lib/model/question';
import { waysTo } from '../../../../lib/model/routes';
import { isFree, newRepository } from '../../../../lib/model/scenes';
import { NOTHING_OPEN } from '../../../../lib/model/site';
import { gitanoSite, randomRules, SHOP } from '../../../rig/gitano';
import { publicKey } from '../../../rig/keys';

const numRuns = Number(process.env.RUNS ?? 25);

const CONDITIONS = [
  'operation exact read',
  'operation exact write',
  'operation prefix update',
  'operation prefix group',
  'operation prefix config_',
  'group exact staff',
  'group exact all',
  'group !exact staff',
  'group exact ${repository}',
  'group prefix ${repository/1}',
  'group exact ${config/team}',
  'group exact ${targetgroup}',
  'user exact ann',
  'user prefix ${repository/2}',
  'user exact ${config/project/owner}',
  'config/project/owner exact ${user}',
  'config/readers exact ${user}',
  'config/readers !exact mo',
  'config/public exact yes',
  'config/public exact ""',
  'repository prefix people/${user}',
  'repository pattern ^people/${user}/',
  'repository pcre "web|${user}"',
  'repository exact web',
  'repository/basename exact x',
  'ref prefix refs/heads/${user}',
  'ref pattern ^refs/heads/${user}/',
  'ref pattern ^refs/heads/${user}-x',
  'ref prefix refs/heads/ann/',
  'ref exact ${config/project/head}',
  'ref prefix refs/heads/${repository/2}/',
  'as_group exact staff',
  'source exact git',
  'key exact public',
  'value exact ${user}',
  'value prefix a',
  'targetuser exact ${user}',
  'targetgroup/suffix exact guests',
  'keytag exact laptop',
  'newtype exact tag',
  'oldtaggedtype exact blob',
  'newsigned exact yes',
  'oldsha pattern ^0+$',
  'treediff/targets prefix ${user}/',
  'treediff/added exact doc/a',
  'treediff/modified exact project.conf',
  'treediff/deleted pattern .',
  'treediff/renamed prefix doc/',
  'treediff/oldkind/b exact blob',
  'start_tree exact doc',
  'target_tree exact project.conf',
].map((match) => `[${match}]`);

/** Each is an error for some requests only. */
const HAZARDS = [
  '',
  '',
  '',
  'include global:extra [group exact staff]\ndeny e [repository exact web] !extra',
  'include global:extra [group exact web]\ninclude global:extra [repository prefix people/]',
  'deny e [user exact bob] [repository exact ${group}]',
  'deny e [ref pattern "^refs/tags/%"]',
  'deny e [operation exact write] [user pcre "("]',
];

const PEOPLE = {
  ann: ['staff'],
  anna: ['staff'],
  'a-n': ['web'],
  'b.b': [],
  bob: ['web', 'staff'],
  mo: [],
  zoe: [],
};

const FILES = {
  'users/zoe/laptop.key': publicKey('zoe'),
  'groups/all.conf': 'subgroups["*"] "staff"',
  'rules/extra.lace': 'define extra user prefix a',
};

const REPOSITORIES = [
  { name: 'web', settings: { 'project.owner': ['zoe'], public: ['yes'] } },
  { name: 'wiki', settings: { team: ['web'], readers: ['mo', 'anna'] } },
  { name: 'docs', settings: { team: ['staff', 'web'], 'project.head': ['refs/heads/main'] } },
  { name: 'people/ann/x', settings: { 'project.owner': ['ann'] } },
  {
    name: 'people/n/x',
    settings: {},
    rules: new Map([['rules/main.lace', 'allow r [user exact mo]']]),
  },
];

const ACTIONS = [
  ...['read', 'configure', 'rename-repository', 'add-user-to-group', 'remove-user', ...MOVES].map(
    (name) => ({ name }),
  ),
  { name: 'fast-forward', ref: 'refs/gitano/admin' },
  { name: 'change-file', path: 'doc/a' },
];

const sites = (seed) =>
  fc
    .sample(fc.tuple(fc.constantFrom(...HAZARDS), randomRules(CONDITIONS, 3, 6), fc.boolean()), {
      seed,
      numRuns,
    })
    .map(([hazard, rules, mayWrite]) => {
      const text = `${hazard}\n${mayWrite ? 'allow w [operation exact write]\n' : ''}${rules}\ninclude main`;
      return { text, site: gitanoSite(text, PEOPLE, FILES, REPOSITORIES) };
    });

/** Values that owe nothing to the search. */
const POOLS = {
  users: [...Object.keys(PEOPLE), 'an'],
  groups: ['staff', 'web', 'all', 'people', 'x-guests'],
  repositories: ['web2', 'staff', 'people/ann/y', 'people/n/y', 'people/bxb/x', 'a/anna'],
  refs: [
    'refs/heads/master',
    'refs/heads/ann/x',
    'refs/heads/n/x',
    'refs/heads/bobx',
    'refs/tags/v1',
    'refs/gitano/admin',
  ],
  files: ['doc/a', 'b', 'ann/x', 'project.conf'],
  settings: ['public', 'note', 'project.owner', 'project.head'],
  values: ['', 'yes', 'ann', 'mo', 'staff'],
  'key tags': ['laptop', 'extra'],
  objects: ['commit', 'commit', 'tree', 'blob'],
  operations: ['read', 'write', 'updaterefff', 'config_set', 'default'],
};

function anyValue({ is, names }) {
  if (is === 'flag') return fc.constantFrom(false, false, true);
  const item = fc.constantFrom(...POOLS[names.noun]);
  return is === 'text' ? item : fc.oneof(fc.constant([]), fc.uniqueArray(item, { maxLength: 2 }));
}

function variablesIn(data) {
  if (isVariable(data)) return data.definition ? [] : [data];
  return typeof data === 'object' && data ? Object.values(data).flatMap(variablesIn) : [];
}

/** Each way of one request to a few effects, for an open person or a known one, in an open repository or a known one. */
function waysIn(site, seed) {
  const person = fc.oneof(fc.constant(anyone(site)), fc.constantFrom(...site.people, THE_PUBLIC));
  const repository = fc.oneof(
    fc.constant(newRepository(site)),
    fc.constantFrom(...site.repositories),
  );
  const question = fc.record({
    person,
    repository: fc
      .tuple(repository, fc.boolean())
      .map(([one, isAll]) => site.opened(one, { ...NOTHING_OPEN, isAll, hasLists: true })),
    action: fc.constantFrom(...ACTIONS),
  });
  return fc.sample(question, { seed, numRuns: 5 }).flatMap((one) =>
    waysTo(site, one, { reach: 'chains', asPublic: false })
      .filter(({ route }) => route.steps.length === 1)
      .slice(0, 6)
      .map((way) => ({ way, within: all(way.when, isFree(site, one)) })),
  );
}

test('a formula says what Lace does, whether values come before it is built or after', async () => {
  const tally = { true: 0, false: 0 };
  for (const [seed, { site, text }] of sites(14).entries())
    for (const { way, within } of waysIn(site, seed)) {
      const [openStep] = way.route.steps;
      const variables = unique(variablesIn(openStep));
      for (const chosen of fc.sample(fc.tuple(...variables.map(anyValue)), { seed, numRuns: 8 })) {
        const values = new Map(variables.map((one, at) => [one, chosen[at]]));
        if (!holds(within, values)) continue;
        const step = settle(openStep, values);
        // No push does two things to one file.
        const paths = Object.values(step.request.contents ?? {})
          .filter(Array.isArray)
          .flat();
        if (unique(paths).length < paths.length) continue;
        const [{ allowed, decidedBy }] = await site.confirm([step]);
        const about = `${JSON.stringify(step)} under\n${text}`;
        assert.equal(holds(way.allowed, values), allowed, about);
        const { verdict } = decisionOf(site.checks(step));
        assert.deepEqual([verdict.allowed, verdict.decidedBy], [allowed, decidedBy], about);
        tally[allowed]++;
      }
    }
  assert.ok(Math.min(tally.true, tally.false) > 10 * numRuns, JSON.stringify(tally));
});

test('Lace confirms each request that the search finds to be allowed, or refused', async () => {
  const tally = { true: 0, false: 0, unknown: 0 };
  for (const [seed, { site, text }] of sites(3).entries())
    for (const { way, within } of waysIn(site, seed))
      for (const wanted of [true, false]) {
        let values;
        try {
          values = search(all(within, wanted ? way.allowed : not(way.allowed)));
        } catch (error) {
          if (!(error instanceof CannotBeWorkedOut)) throw error;
          tally.unknown++;
        }
        if (!values) continue;
        const step = settle(way.route.steps[0], values);
        const [{ allowed }] = await site.confirm([step]);
        assert.equal(allowed, wanted, `${JSON.stringify(step)} under\n${text}`);
        tally[wanted]++;
      }
  assert.ok(
    Math.min(tally.true, tally.false) > 5 * numRuns + 10 * tally.unknown,
    JSON.stringify(tally),
  );
});

test('groups that are left open come to what they do once known, nested or not', async () => {
  const lists = [[], ['staff'], ['all'], ['web', 'staff']];
  const [name, joined, left] = ['name', 'joined', 'left'].map((one) =>
    open[one === 'joined' ? 'list' : 'text'](one, namesFor([]).user),
  );
  for (const match of ['exact staff', 'exact all', '!exact staff', '!prefix a']) {
    const site = gitanoSite(`allow r [group ${match}]`, PEOPLE, FILES);
    const person = { name, joined: [joined], left: [left] };
    const step = { person, repository: SHOP, login: { door: 'ssh' }, request: { name: 'read' } };
    const allowed = allowedBy(site.checks(step));
    for (const [who, groups] of [
      ['ann', []],
      ['bob', []],
      ['mo', []],
      ...lists.map((some) => ['new', some]),
    ])
      for (const gone of ['none', 'staff', 'all']) {
        const values = new Map([
          [name, who],
          [joined, groups],
          [left, gone],
        ]);
        const known = settle({ ...step, person: { ...person, isNew: who === 'new' } }, values);
        assert.equal(
          holds(allowed, values),
          (await site.confirm([known]))[0].allowed,
          `${match} ${JSON.stringify(known.person)}`,
        );
      }
  }
});
