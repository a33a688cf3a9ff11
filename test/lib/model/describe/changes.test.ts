// Edits that written features must notice, and moves of people that they must not.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withSite } from '../../../../lib/cli/versions';
import { gitano, gitolite, NO_AS } from '../../../rig/checkouts';
import { firstUntrue, textsOf } from '../../../rig/described';
import { keydir } from '../../../rig/keys';

const GROUPS = '@admins = ann\n@dev = bob cy\n@ext = dee\n@staff = @dev\n';
const RULES = `repo gitolite-admin\n RW+ = @admins
repo app\n RW refs/tags/ = @admins\n - refs/tags/ = @all\n RW+ = @staff\n RW refs/tags/ = eve
repo lib\n - = @ext\n RW+ = eve
repo pub/a pub/b pub/c pub/d\n R = daemon gitweb\n RW+ = @dev\n`;

const site = (groups = '', rules = '') =>
  gitolite(GROUPS + groups + RULES + rules, keydir('ann', 'bob', 'cy', 'dee', 'eve'));
const on = (checkout, use) => withSite(checkout, undefined, use);

async function written(checkout) {
  const doubts = await checkout.kind.engine().lint(checkout.files);
  return on(checkout, (one) => textsOf(one, doubts));
}

test('each of these edits makes a claim untrue', async () => {
  const texts = await written(site());
  const edits = [
    [site('@admins = @ext\n'), /@admins holds @ext/],
    [site('@admins = eve\n'), /@admins also holds eve/],
    [site('', 'repo app\n - VREF/NAME/secret/ = cy'), /about files[^]*some in app/],
    [site('', 'repo app\n RWM = bob'), /about merges[^]*some in app/],
    [site('', 'repo pub/b\n config daemon.uploadpack = false'), /pub\/b using git/],
    [
      site('', 'repo pub/b\n config http.receivepack = true'),
      /anonymous can start a push to pub\/b/,
    ],
  ];
  for (const [edited, fault] of edits)
    assert.match((await on(edited, (one) => firstUntrue(one, texts))) ?? 'it holds', fault);
});

test('a shut door is shut for a repository that is added, however many are open', async () => {
  const texts = await written(site());
  const edited = site('', 'repo payroll\n R = @all');
  for (const name of ['house-rules', 'who-gets-in'])
    assert.match(await on(edited, (one) => firstUntrue(one, [texts[name]])), /payroll/);
});

test('the claims hold when someone joins a group, unless a rule then takes a right from them', async () => {
  const texts = await written(site());
  assert.equal(await on(site('@dev = dee\n'), (one) => firstUntrue(one, texts)), undefined);
  const refused = site('@ext = eve\n');
  assert.match(await on(refused, (one) => firstUntrue(one, texts)), /eve can't push to .* in lib/);
  const updated = await written(refused);
  assert.equal(await on(refused, (one) => firstUntrue(one, updated)), undefined);
});

test('a finding about one person is shown by what they can do, or cannot', async () => {
  const conf =
    '@dev = bob\n@all-dev = @dev\n@dev = cy\nrepo gitolite-admin\n RW+ = ann\nrepo app\n RW+ = @all-dev\nrepo wiki\n RW+ = @all';
  const { review } = await written(gitolite(conf, keydir('ann', 'bob', 'cy', 'dee')));
  assert.match(
    review,
    /Given cy is still a user, in just @dev\n +Then cy can't start a push to app\n/,
  );
  assert.match(
    review,
    /Given dee is still a user, in no group\n +Then dee can start a push to wiki\n/,
  );
});

test('a rule that covers more than it seems to is shown by a name that it covers', async () => {
  const { review } = await written(
    gitolite('repo gitolite-admin\n RW+ = ann\nrepo app\n RW+ master = bob'),
  );
  assert.match(review, /Then only bob can create branch master-x in app\n/);
});

test('a house rule speaks of main only if the rules do', async () => {
  const titles = async (rules) =>
    (await written(gitolite(`repo gitolite-admin\n RW = ann\nrepo app\n${rules}`)))[
      'house-rules'
    ].match(/(?<=rewrite branch )\w+(?= in .*gitolite-admin)/g);
  assert.deepEqual(await titles('RW+ master = bob\nRW = bob'), ['master']);
  assert.deepEqual(await titles('RW main$ = bob'), ['master', 'main']);
});

test('on Gitano, the claims hold with each of these rules, and not without it, or the reverse', async () => {
  const withRule = (rule) =>
    gitano(
      `${NO_AS} ![as_group exact gitano-admin]\nallow r [anyof [group exact gitano-admin] [operation exact sshkey]]\n${rule}\ndeny r [repository exact gitano-admin]
      allow r [group exact dev] [anyof [operation exact write] [ref prefix refs/]]`,
      { ann: ['dev'] },
    );
  const onRef = (ref) => `deny r [ref exact ${ref}] [treediff/targets prefix hooks/]`;
  const leaving = 'allow r [operation exact groupdeluser] [member exact ${user}]';
  const joining = 'allow r [operation exact groupadduser] [group exact ${targetgroup}]';
  for (const [before, after, fault] of [
    [onRef('refs/heads/master'), '', /ann can edit file hooks.* on branch master/],
    [onRef('refs/gitano/admin'), '', /ann can edit file hooks.* on ref refs.gitano.admin/],
    ['', 'allow r [member exact dev] [group exact dev]', /ann can (add|remove) \w+ dev/],
    ['', 'include main', /only @gitano-admin can read any repository/],
    [leaving, '', /can't remove user \w+ from group/],
    ['', joining, /can add user \w+ to group/],
  ]) {
    const texts = await on(withRule(before), textsOf);
    const untrue = (rule) => on(withRule(rule), (one) => firstUntrue(one, texts));
    assert.equal(await untrue(before), undefined);
    assert.match((await untrue(after)) ?? 'it holds', fault);
  }
});
