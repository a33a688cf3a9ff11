import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Accounts } from '../../../lib/gitano/sandbox/accounts';
import { lintRepository, lintSite } from '../../../lib/gitano/lint';

const READ = 'allow x [operation is read]';
const site = (files) =>
  new Map(
    Object.entries({
      'rules/core.lace': `${READ} [group is devs]\ninclude main`,
      'groups/devs.conf': 'description "The team\u2019s own"\nmembers["*"] "bob"',
      'users/bob/user.conf': 'real_name "Bob O\u2019Neil"',
      ...files,
    }),
  );
const shown = (findings) =>
  findings
    .map(({ file, line, message, check }) => `${file}:${line} ${message} [${check}]`)
    .join('\n');

for (const [file, text, expected] of [
  ['site.conf', 'site_name "A \u2013 B"', /^$/],
  [
    'rules/core.lace',
    `${READ} [group is dev]`,
    /^rules\/core.lace:1 .* no group dev; did you mean devs\? \[unknown-group\]$/,
  ],
  [
    'rules/core.lace',
    `${READ} [as_user is bobb]`,
    /^rules\/core.lace:1 .*did you mean bob\? \[unknown-user\]$/,
  ],
  ['rules/core.lace', `${READ} [user is gitano/anonymous] ![group is gitano-admin]`, /^$/],
  [
    'groups/devs.conf',
    '\nmember["*"] "bob"',
    /^groups\/devs.conf:2 .*did you mean members\? \[unknown-key\]$/,
  ],
  ['groups/devs.conf', 'members "bob"', /^groups\/devs.conf:1 members is a list/],
  ['groups/devs.conf', '--[[\n]]\nmembers["*"] "bob "', /^groups\/devs.conf:3 "bob " has a space/],
  ['groups/devs.conf', 'members["*"] "b\u200Bob"', /invisible character \(U\+200B\)/],
  ['groups/devs.conf', 'members["*"] "bob, ann"', /read as one name/],
  ['groups/devs.conf', 'members["*"] "carl"', /no user carl.*\[unknown-user\]$/],
  ['groups/devs.conf', 'subgroups["*"] "interns"', /no group interns.*\[unknown-group\]$/],
  ['groups/devs.conf', 'members["*"] bob', /^groups\/devs.conf:1 [^\n]*\[compile\]$/],
]) {
  test(`lint of ${file}: ${JSON.stringify(text)}`, () =>
    assert.match(shown(lintSite(site({ [file]: text }))), expected));
}

test("a repository's names are held only against its own site", () => {
  const own = new Map([
    ['project.conf', 'project.onwer "bob"\npublic "yes "'],
    ['rules/main.lace', `${READ} [group is ops]`],
  ]);
  const checks = (isItsSite) => lintRepository(own, site(), isItsSite).map(({ check }) => check);
  assert.deepEqual(checks(false), ['unknown-key', 'odd-character']);
  assert.deepEqual(checks(true), ['unknown-key', 'odd-character', 'unknown-group']);
});

test('a thousand nested groups are read, and a loop among them is named', () => {
  const tree = new Map(
    Array.from({ length: 1000 }, (_, n) => [`groups/g${n}.conf`, `subgroups["*"] "g${n + 1}"`]),
  );
  tree.set('groups/g1000.conf', 'members["*"] "bob"');
  assert.equal(new Accounts(tree).groupsOf('bob').length, 1001);
  tree.set('groups/g500.conf', 'subgroups["*"] "g501"\nsubgroups["*"] "g499"');
  assert.throws(() => new Accounts(tree), /group g(499|500) contains itself/);
});
