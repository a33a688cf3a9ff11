import assert from 'node:assert/strict';
import { test } from 'node:test';
import { publicKey } from '../../rig/keys';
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

const USER = 'real_name "A user"';
const ADMINS = { 'groups/gitano-admin.conf': 'members["*"] "bob"', 'users/ann/user.conf': USER };
const ANN = publicKey('ann');
/** A public key of a type and size that ssh-keygen may no longer make. */
const oldKey = (type, ...sizes) => {
  const field = (bytes) =>
    Buffer.concat([Buffer.from([0, 0, bytes.length >> 8, bytes.length & 255]), bytes]);
  const numbers = sizes.map((size) => Buffer.concat([Buffer.from([0]), Buffer.alloc(size, 0xab)]));
  return `${type} ${Buffer.concat([Buffer.from(type), ...numbers].map(field)).toString('base64')} old\n`;
};

for (const [files, expected] of [
  [{ 'users/bob/main.key': `${ANN}\n` }, /^$/],
  [{ 'users/bob/main.key': oldKey('ssh-rsa', 3, 256) }, /^$/],
  [{ 'users/bob/main.key': oldKey('ssh-rsa', 3, 128) }, /only 1024 bits.*\[weak-key\]$/],
  [{ 'users/bob/main.key': oldKey('ssh-rsa', 3, 64) }, /too small.*\[bad-key\]$/],
  [{ 'users/bob/main.key': oldKey('ssh-dss', 128, 20, 128, 128) }, /holds a DSA key.*\[bad-key\]$/],
  [
    { 'users/bob/main.key': ANN + publicKey('bob') },
    /^users\/bob\/main.key:1 it holds 2 keys.*\[bad-key\]$/,
  ],
  [{ 'users/bob/a.key': ANN, 'users/bob/b.key': ANN }, /b.key:1 .* as the tag a.*\[shared-key\]$/],
  [{ 'users/carl/main.key': ANN }, /no user.conf/],
  [{ 'users/old/ann/user.conf': USER, 'users/old/ann/a.key': ANN }, /as ann.*\[aside-key\]$/],
  [
    {
      'rules/core.lace': `${READ} [group is devs]`,
      'users/ann/user.conf': USER,
      'users/ann/a.key': ANN,
    },
    /ann, who is in no group or rule.*\[idle-key\]$/,
  ],
  [
    { ...ADMINS, 'users/ann/main.key': ANN, 'users/bob/main.key': ANN },
    /logs in as ann.*\[lock-out\]\nusers\/bob\/main.key:1 .*\[shared-key\]$/,
  ],
]) {
  test(`lint of keys: ${expected.source}`, () => {
    const aboutKeys = ({ check }) => /-key$|lock-out/.test(check);
    assert.match(shown(lintSite(site(files)).filter(aboutKeys)), expected);
  });
}

test('an allow above the rules about "as" lends its rights to anyone', () => {
  const ADMIN = 'allow x [group is gitano-admin]';
  const GUARD = 'deny x [as_user !is ""] ![as_group is gitano-admin]';
  const found = (...rules) =>
    shown(
      lintSite(site({ 'rules/core.lace': ['default deny', ...rules].join('\n') })).filter(
        ({ check }) => check === 'open-as',
      ),
    );
  assert.match(
    found(ADMIN, GUARD),
    /^rules\/core.lace:2 .*act as an administrator; move it below rules\/core.lace:3/,
  );
  assert.match(found(`${READ} [group is devs]`, GUARD), /those whom it allows/);
  assert.equal(found(found(ADMIN).match(/write: (.*) \[open-as/)[1], ADMIN), '');
  assert.equal(found(`${ADMIN} [as_user exact ""]`, GUARD), '');
  assert.equal(found('define if_asanother as_user pattern .', `${ADMIN} !if_asanother`, GUARD), '');
  assert.equal(found(`${READ} [repository prefix public/]`, GUARD), '');
});

test("Gitano's stock definitions need no use, and a comment accepts another", () => {
  const found = (rules) => shown(lintSite(site({ 'rules/core.lace': `default deny\n${rules}` })));
  assert.equal(found('define is_anonymous user exact gitano/anonymous'), '');
  assert.match(found('define mine user is bob'), /\[unused\]$/);
  assert.equal(found('# lint: accept unused\ndefine mine user is bob'), '');
});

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
