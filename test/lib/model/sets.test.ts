import assert from 'node:assert/strict';
import { test } from 'node:test';
import { THE_PUBLIC } from '../../../lib/model/question';
import { isSet, parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';
import {
  checkPeople,
  checkRefs,
  holdsPerson,
  holdsName,
  holdsRepository,
  repositoriesIn,
} from '../../../lib/model/sets-members';

const PEOPLE = [
  { name: 'ann', groups: ['ops', 'staff'] },
  { name: 'bob', groups: ['staff'] },
  { name: 'anonymous', groups: [] },
  { name: 'new', groups: ['ops'], toCome: 'a new member of @ops' },
  THE_PUBLIC,
];
const REPOSITORIES = [
  { name: 'finance/tax', groups: ['books'] },
  { name: 'finance/old/tax', settings: { public: 'yes', writers: 'ops' } },
  { name: 'web', creator: 'bob', roles: [['READERS', 'ann']] },
  { name: 'people/<who>/x', toCome: 'repositories under people/<who>/', creator: '<who>' },
];

test('people', () => {
  const held = (text, repository?) =>
    PEOPLE.filter((one) => holdsPerson(parsePeople(text), one, repository))
      .map((one) => (one.isPublic ? 'public' : one.name))
      .join(' ');
  assert.equal(held('everyone'), 'ann bob anonymous new');
  assert.equal(held('no one'), '');
  assert.equal(held('@ops, bob and anonymous'), 'ann bob new public');
  assert.equal(held('site:anonymous'), 'anonymous');
  assert.equal(held('everyone except @staff except bob'), 'bob anonymous new');
  assert.equal(held('@ops that is also @staff'), 'ann');
  assert.equal(held('@ops except ann; @staff except @ops'), 'bob new');
  assert.equal(held('new'), '');
  assert.equal(held('its creator', REPOSITORIES[2]), 'bob');
  assert.equal(held('its READERS', REPOSITORIES[2]), 'ann');
  assert.equal(held('its writers', REPOSITORIES[1]), 'ann new');
});

test('repositories', () => {
  const held = (text, who?) =>
    REPOSITORIES.filter((one) => holdsRepository(parseRepositories(text), one, who))
      .map(({ name }) => name)
      .join(' ');
  assert.equal(held('finance/*'), 'finance/tax finance/old/tax');
  assert.equal(held('any repository except @books, people/* and web'), 'finance/old/tax');
  assert.equal(held('repositories matching "^(web|a, b and c)$"'), 'web');
  assert.equal(held('repositories with public set to "yes"'), 'finance/old/tax');
  assert.equal(held('people/ann/*', 'ann'), 'people/<who>/x');
  assert.equal(held('people/ann/*', 'bob'), '');
  assert.equal(held('finance/<who>/*', 'old'), 'finance/old/tax');
});

test('refs', () => {
  const refs = ['heads/master', 'heads/ann/x', 'tags/v1', 'tags/master', 'notes/x'];
  const held = (text) =>
    refs.filter((ref) => holdsName(parseRefs(text), `refs/${ref}`, 'ann')).join(' ');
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

test('a set that can hold nothing fails, with the nearest name', () => {
  const people = (text) => () => checkPeople(parsePeople(text), PEOPLE, REPOSITORIES);
  const repositories = (text) => () =>
    repositoriesIn(parseRepositories(text), REPOSITORIES, PEOPLE);
  assert.throws(people('@staf'), /no group @staf; did you mean @staff\?/);
  assert.throws(people('everyone except staff'), /did you mean @staff\?/);
  assert.throws(people('nobody except ann'), /did you mean no one\?/);
  assert.throws(people('its READER'), /did you mean READERS\?/);
  assert.throws(people('ann except @ops'), /holds no one/);
  assert.throws(repositories('finanse/*'), /did you mean finance\/\*\?/);
  assert.throws(repositories('web and @book'), /did you mean @books\?/);
  assert.throws(repositories('@books except finance/*'), /covers no repository/);
  assert.throws(() => checkRefs(parseRefs('branch a..*')), /holds no ref that git allows/);
  assert.throws(() => checkRefs(parseRefs('branch a except any branch')), /holds no ref/);
  assert.equal(repositories('people/ann/*')().length, 1);
});
