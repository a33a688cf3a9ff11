import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { GitanoSite } from '../../../lib/gitano/site';
import { openGitoliteSite } from '../../../lib/gitolite/site/open';
import { judge } from '../../../lib/model/judge';
import { TRUE } from '../../../lib/model/logic/formula';
import { holdsPerson, holdsRepository, inNames } from '../../../lib/model/members';
import { THE_PUBLIC } from '../../../lib/model/question';
import { checkRefs } from '../../../lib/model/set-checks';
import { isSet, parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';

const CONF = `@ops = ann
@staff = ann bob
@books = finance/tax
repo @books finance/old/tax web
  RW = @ops @staff anonymous
repo people/CREATOR/..*
  C = @staff
  R = READERS
`;
const opened = openGitoliteSite(new Map([['conf/gitolite.conf', CONF]]));
after(async () => (await opened).close());

const PEOPLE = [
  ...['ann', 'bob', 'anonymous'].map((name) => ({ name, groups: [] })),
  { name: 'new', groups: [], joined: ['ops'], isNew: true },
  THE_PUBLIC,
];
const REPOSITORIES = [
  { name: 'finance/tax' },
  { name: 'finance/old/tax', settings: { public: ['yes'] } },
  { name: 'web', creator: 'bob', roles: { READERS: ['ann'] } },
  { name: 'people/ann/x', isNew: true, creator: 'ann' },
];

test('people', async () => {
  const site = await opened;
  const held = (text, repository?) =>
    PEOPLE.filter((one) => holdsPerson(site, parsePeople(text), one, repository))
      .map((one) => (one.isPublic ? 'public' : one.name))
      .join(' ');
  assert.equal(held('everyone'), 'ann bob anonymous new');
  assert.equal(held('no one'), '');
  assert.equal(held('@ops, bob and anonymous'), 'ann bob new public');
  assert.equal(held('site:anonymous'), 'anonymous');
  assert.equal(held('everyone except @staff except bob'), 'bob anonymous new');
  assert.equal(held('@ops that is also @staff'), 'ann');
  assert.equal(held('@ops except ann; @staff except @ops'), 'bob new');
  assert.equal(held('its creator', REPOSITORIES[2]), 'bob');
  assert.equal(held('its READERS', REPOSITORIES[2]), 'ann');
});

test('a setting names a user or a group', () => {
  const site = new GitanoSite(
    new Map([
      ['rules/core.lace', 'default deny\nallow "Writers" [group exact ${config/writers}]\n'],
      ['groups/ops.conf', 'members["*"] "ann"\n'],
      ['users/ann/user.conf', ''],
    ]),
  );
  const repository = { name: 'web', settings: { writers: ['ops'] } };
  const held = PEOPLE.filter((one) =>
    holdsPerson(site, parsePeople('its writers'), one, repository),
  );
  assert.equal(held.map(({ name }) => name).join(' '), 'ann new');
});

test('repositories', async () => {
  const site = await opened;
  const held = (text, name = 'bob') =>
    REPOSITORIES.filter((one) =>
      holdsRepository(site, parseRepositories(text), one, { name, groups: [] }),
    )
      .map((one) => one.name)
      .join(' ');
  assert.equal(held('finance/*'), 'finance/tax finance/old/tax');
  assert.equal(held('any repository except @books, people/* and web'), 'finance/old/tax');
  assert.equal(held('repositories matching "^(web|a, b and c)$"'), 'web');
  assert.equal(held('repositories with public set to "yes"'), 'finance/old/tax');
  assert.equal(held('people/<who>/*', 'ann'), 'people/ann/x');
  assert.equal(held('people/<who>/*', 'bob'), '');
  assert.equal(held('finance/<who>/*', 'old'), 'finance/old/tax');
});

test('refs', async () => {
  const site = await opened;
  const refs = ['heads/master', 'heads/ann/x', 'tags/v1', 'tags/master', 'notes/x'];
  const held = (text) =>
    refs
      .filter((ref) => inNames(site, parseRefs(text), `refs/${ref}`, 'ref', PEOPLE[0]) === TRUE)
      .join(' ');
  assert.equal(held('any branch except master'), 'heads/ann/x');
  assert.equal(held('branch <who>/*, master and tag v[0-9]*'), 'heads/master heads/ann/x tags/v1');
  assert.equal(held('any ref except any branch and any tag'), 'notes/x');
  assert.equal(held('ref matching "master$" that is also any tag'), 'tags/master');
  assert.throws(() => parseRefs('any ref except master'), /not the full name of a ref/);
  assert.throws(() => parseRefs('branch refs/tags/*'), /not the full name of a branch/);
});

test('a single name is no set', () => {
  assert.deepEqual(['ann', 'a/b.c', 'ann@example.org', 'nobody'].filter(isSet), []);
  assert.ok(['@a', 'a*', 'no one', 'a and b', '<who>/x'].every(isSet));
});

test('a set that can hold nothing fails, with the nearest name', async () => {
  const site = await opened;
  const claim = async (people, repositories = 'people/*') =>
    judge(site, {
      people: parsePeople(people),
      can: false,
      action: 'start-push',
      arguments: {},
      repositories: parseRepositories(repositories),
      scope: 'open',
    });
  await assert.rejects(claim('@staf'), /no group @staf; did you mean @staff\?/);
  await assert.rejects(claim('everyone except staff'), /did you mean @staff\?/);
  await assert.rejects(claim('nobody except ann'), /did you mean no one\?/);
  await assert.rejects(claim('its READER'), /did you mean READERS\?/);
  await assert.rejects(claim('ann except @ops'), /holds no one/);
  await assert.rejects(claim('ann', 'finanse/*'), /did you mean finance\/\*\?/);
  await assert.rejects(claim('ann', 'web and @book'), /did you mean @books\?/);
  await assert.rejects(claim('ann', '@books except finance/*'), /covers no repository/);
  assert.throws(() => checkRefs(parseRefs('branch a..*')), /holds no ref that git allows/);
  assert.throws(() => checkRefs(parseRefs('branch a except any branch')), /holds no ref/);
  assert.equal((await claim('ann', 'people/ann/*')).coversNewRepositories, true);
});
