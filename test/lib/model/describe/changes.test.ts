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
    [site('', 'repo app\n - VREF/NAME/secret/ = cy'), /about files[^]*some in app/],
    [site('', 'repo app\n RWM = bob'), /about merges[^]*some in app/],
    [site('', 'repo pub/b\n config daemon.uploadpack = false'), /using git[^]*pub\/b/],
    [site('', 'repo pub/b\n config http.receivepack = true'), /start a push[^]*pub\/b/],
  ];
  for (const [edited, fault] of edits)
    assert.match((await on(edited, (one) => firstUntrue(one, texts))) ?? 'it holds', fault);
});

test('a shut door is shut for a repository that is added, however many are open', async () => {
  const texts = await written(site());
  const edited = site('', 'repo payroll\n R = @all');
  for (const name of ['house-rules', 'who-gets-in'])
    assert.match(await on(edited, (one) => firstUntrue(one, [texts[name]])), /"payroll"/);
});

test('the claims hold when someone whom a rule names joins a group, and so do those written then', async () => {
  const texts = await written(site());
  assert.match(texts.review, /Scenario: unreachable: eve in app/);
  for (const joined of [site('@ext = eve\n'), site('@admins = eve\n')])
    for (const all of [texts, await written(joined)])
      assert.equal(await on(joined, (one) => firstUntrue(one, all)), undefined);
});

test('a house rule speaks of main only if the rules do', async () => {
  const titles = async (rules) =>
    (await written(gitolite(`repo gitolite-admin\n RW = ann\nrepo app\n${rules}`)))[
      'house-rules'
    ].match(/history of \w+/g);
  assert.deepEqual(await titles('RW+ master = bob\nRW = bob'), ['history of master']);
  assert.deepEqual(await titles('RW main$ = bob'), ['history of master', 'history of main']);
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
    [onRef('refs/heads/master'), '', /"ann".*change-file/],
    [onRef('refs/gitano/admin'), '', /"ann".*change-file/],
    ['', 'allow r [member exact dev] [group exact dev]', /a rule looks at member/],
    ['', 'include main', /in project exactly/],
    [leaving, '', /"joiner".*remove-user-from-group/],
    [joining, '', /member of @helpers.*add-user-to-group/],
  ]) {
    const texts = await on(withRule(before), textsOf);
    const untrue = (rule) => on(withRule(rule), (one) => firstUntrue(one, texts));
    assert.equal(await untrue(before), undefined);
    assert.match((await untrue(after)) ?? 'it holds', fault);
  }
});
