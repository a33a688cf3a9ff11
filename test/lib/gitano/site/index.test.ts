import assert from 'node:assert/strict';
import { test } from 'node:test';
import { engine } from '../../../../lib/gitano';
import { ask } from '../../../../lib/model/ask';
import { judge } from '../../../../lib/model/judge';
import { TRUE } from '../../../../lib/model/logic/formula';
import { search } from '../../../../lib/model/logic/search';
import { settle } from '../../../../lib/model/logic/variable';
import { NO_ACCOUNT, THE_PUBLIC } from '../../../../lib/model/question';
import { newRepository, sceneOf } from '../../../../lib/model/scenes';
import { parseNames, parsePeople, parseRepositories, setOfOne } from '../../../../lib/model/sets';
import { InvalidRules } from '../../../../lib/model/site';
import { gitanoFiles, gitanoSite, questionTo, SHOP } from '../../../rig/gitano';

const NO_AS = 'deny as [as_user !exact ""]';
const READ = '[operation exact read]';

const verdictOf = async (site, ...question) =>
  (await ask(site, [questionTo(site, ...question)]))[0].verdict;

test('a verdict has its rule and its doubt', async () => {
  const rules = `${NO_AS}\nallow w [operation exact write]\nallow a [ref prefix refs/heads/a/]`;
  const site = gitanoSite(rules, { ann: [] }, { 'global-hooks/update.lua': '' });
  const push = (who, ref) => verdictOf(site, who, { name: 'create', ref: `refs/heads/${ref}` });
  const [a, c] = [await push('ann', 'a/x'), await push('ann', 'c')];
  assert.deepEqual(
    [a.decidedBy, a.reason, a.doubt],
    ['rules/core.lace:4', 'a', 'global-hooks/update.lua'],
  );
  assert.deepEqual([c.allowed, c.doubt], [false, undefined]);
  assert.equal(await push('nobody', 'a/x'), NO_ACCOUNT);
});

test('rules that do not compile are named', async () => {
  await assert.rejects(
    engine.openSite(gitanoFiles('allow x nope')),
    (error) => error instanceof InvalidRules && /core.lace:2:9/.test(error.message),
  );
});

test('a new repository is one that someone may make', () => {
  const madeUnder = (rules) => {
    const site = gitanoSite(`${NO_AS}\n${rules}`, { ann: ['staff'] });
    const { scene, when } = sceneOf(site, THE_PUBLIC, newRepository(site));
    const values = search(when);
    const { name, creator } = (values && settle(scene.repository, values)) ?? {};
    return name && `${name} by ${creator}`;
  };
  const create = 'allow c [operation exact createrepo]';
  assert.equal(madeUnder(`allow r ${READ}`), undefined);
  assert.equal(madeUnder(create), 'project by ann');
  assert.equal(
    madeUnder(`${create} [repository/1 exact teams] [repository suffix -docs]`),
    'teams/x-docs by ann',
  );
  assert.equal(madeUnder(`${create} [repository exact shop]`), undefined);
  assert.equal(
    madeUnder(`${create} [group exact staff] [repository prefix \${user}/]`),
    'ann/project by ann',
  );
  assert.equal(madeUnder(`${create} [group exact ops]`), 'project by colleague');
});

test('a pattern that is beyond the automata does not stop a question about given names', async () => {
  const rules = `${NO_AS}\nallow r [repository pattern "%f[%w]\${user}"]\nallow f [treediff/targets pattern %b()]`;
  const repository = { name: 'of/ann' };
  const site = gitanoSite(rules, { ann: [], bob: [] }, {}, [repository]);
  const may = async (who, action) => (await verdictOf(site, who, action, repository)).allowed;
  assert.deepEqual(
    [await may('ann', { name: 'read' }), await may('bob', { name: 'read' })],
    [true, false],
  );
  assert.ok(await may('ann', { name: 'create', ref: 'refs/heads/x' }));
});

const ADMINS = 'allow a [group exact gitano-admin]\ndeny a [repository exact gitano-admin]';
const STAFF = { ann: ['dev'], bob: ['ops'], root: ['gitano-admin'] };
const OWNS = '[config/project/owner exact ${user}]';
const ANY = 'any repository except gitano-admin';

/** Whether a claim holds where administrators may do anything, and others what these rules allow. */
async function holds(text, rules, repositories = [], as = NO_AS) {
  const site = gitanoSite(`${as}\n${ADMINS}\n${rules}`, STAFF, {}, repositories);
  const [, lead, who, can, what, target] =
    /^(only |no one except |)(.*) (can|can't) (clone|act as) (.*)/.exec(text);
  const claim = {
    people: parsePeople(who),
    scope: 'open',
    ...(what === 'clone'
      ? { action: 'read', arguments: {}, repositories: parseRepositories(target) }
      : {
          action: 'act-as',
          arguments: { user: { sort: 'user', set: parseNames(target) } },
          repositories: setOfOne('gitano-admin'),
        }),
  };
  const halves = [
    ...(lead === 'no one except ' ? [] : [{ ...claim, can: can === 'can' }]),
    ...(lead ? [{ ...claim, can: false, isAboutOthers: true }] : []),
  ];
  const judgements = await Promise.all(halves.map((half) => judge(site, half)));
  return judgements.every(({ against }) => against.length === 0);
}

test('a role that a claim names is given to each person, though no rule looks at it', async () => {
  const create = 'allow c [operation exact createrepo]';
  for (const role of ['project.owner', 'creator']) {
    const claim = `its ${role} can clone ${ANY}`;
    assert.equal(await holds(claim, `${create}\nallow r ${READ} ${OWNS}`), true, role);
    assert.equal(await holds(claim, create), false, role);
  }
  assert.equal(await holds(`its project.owner can clone ${ANY}`, ''), false);
  const led = [{ name: 'web', settings: { lead: ['root'] } }];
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
    // A setting on the left may be a list, with one item for the claim and another for the rule.
    const mayBeList = match.startsWith('config/');
    assert.equal(await holds(claim('^z'), `allow r ${READ} [${match}]`), !mayBeList, match);
  }
});

test("a claim's pattern on users covers each kind of new name", async () => {
  const claim = `only @gitano-admin and users matching "^ext-" can clone ${ANY}`;
  const under = (match) => holds(claim, `allow r ${READ} [user ${match}]`);
  assert.equal(await under('prefix ext-'), true);
  assert.equal(await under('prefix ext-a'), false);
  assert.equal(await under('pcre "^ext(-|ras)"'), false);
});

test('a role is held by the user or by the group that a setting names, as the rules read it', () => {
  const rules = 'allow r [group exact ${config/team}]\nallow r [config/readers exact ${user}]';
  const site = gitanoSite(rules, { ...STAFF, dev: [] });
  const repository = {
    name: 'web',
    settings: { team: ['dev'], readers: ['dev', 'bob'], other: ['dev'] },
  };
  const holders = (role) =>
    site.people.flatMap((person) =>
      site.hasRole({ person, repository }, role) === TRUE ? person.name : [],
    );
  assert.deepEqual(['team', 'readers', 'other'].map(holders), [
    ['ann'],
    ['bob', 'dev'],
    ['ann', 'dev'],
  ]);
});

test('files are listed as an action only where a rule is about those of an ordinary ref', () => {
  const lists = (rule) => gitanoSite(`${rule}\nallow r`).actionsIn(SHOP).includes('change-file');
  const hooks = 'deny d [treediff/targets prefix hooks/]';
  assert.deepEqual(['', hooks, `${hooks} [ref exact refs/gitano/admin]`].map(lists), [
    false,
    true,
    false,
  ]);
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
