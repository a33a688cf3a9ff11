import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Checkout, OWN_CONF } from '../../../../support/clients/gitolite/checkout';

const CONF = 'conf/gitolite.conf';
const SITE = {
  [CONF]: `@devs = dev1 dev2\n@interns = ivy\n@staff = @devs @interns\n@everyone = @staff\n@products = shop
repo @products\n  RW = @staff ivy\n  R = @outsiders\ninclude "gitano-acl.conf"\n`,
  'keydir/old/ivy@laptop.pub': 'key',
};
const checkout = (files = SITE, isPrivateCopy = false) =>
  new Checkout(new Map(Object.entries(files)), isPrivateCopy);

test('a member joins and leaves every group around their own, and the files end as they began', () => {
  for (const own of [{}, { [OWN_CONF]: '' }, { [OWN_CONF]: '# Ours.\r\n\r\n' }]) {
    const site = checkout({ ...SITE, ...own });
    site.create('user', 'ann', 'mark');
    site.addKey('ann', 'key');
    site.join('interns', 'ann');
    site.join('devs', 'ann');
    assert.deepEqual(site.members('everyone'), ['dev1', 'dev2', 'ivy', 'ann']);
    site.leave('interns', 'ann');
    assert.deepEqual([site.members('interns'), site.members('staff').at(-1)], [['ivy'], 'ann']);
    site.leave('devs', 'ann');
    assert.deepEqual(site.members('everyone'), ['dev1', 'dev2', 'ivy']);
    site.remove('user', 'ann');
    assert.deepEqual(Object.fromEntries(site.files), { ...SITE, ...own });
  }
});

test('a group of repositories cannot be joined, as Gitolite would create one', () => {
  assert.throws(() => checkout().join('products', 'ann'), /group of repositories.*conf:6/);
});

test("the site's own lines and keys change only on a private copy", () => {
  const [live, copy] = [checkout(), checkout(SITE, true)];
  for (const site of [live, copy]) {
    site.leave('devs', 'dev1');
    site.remove('user', 'ivy');
    site.remove('group', 'interns');
  }
  assert.deepEqual(Object.fromEntries(live.files), SITE);
  assert.deepEqual([...copy.files.keys()], [CONF]);
  assert.deepEqual(copy.members('staff'), ['dev2']);
  assert.doesNotMatch(copy.files.get(CONF), /ivy|interns/);
  assert.ok(live.groups().includes('outsiders') && !copy.groups().includes('outsiders'));
});

test('a repository or a pattern in a group that no repo line uses is not taken for a user', () => {
  const conf = '@spare = pat\n@mobile = mobile/..* mobile/ios\nsubconf "mobile.conf"\n';
  assert.deepEqual(checkout({ [CONF]: conf }).users(), ['pat']);
});
