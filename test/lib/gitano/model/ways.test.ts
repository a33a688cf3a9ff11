import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { CannotBeWorkedOut } from '../../../../lib/model/pattern';
import { gitanoSite, questionTo, randomRules } from '../../../rig/gitano';
import { publicKey } from '../../../rig/keys';

const PEOPLE = { ann: [], bob: ['staff'], root: ['gitano-admin'] };
const NO_AS = 'deny as [as_user !exact ""]';
const PUSH = 'allow w [operation exact write]\nallow r';
const MASTER = { name: 'fast-forward', ref: 'refs/heads/master' };
const TAG = { name: 'create', ref: 'refs/tags/v1' };

/** The way by which ann may, or false. */
function wayOf(rules, action, more = {}) {
  const site = gitanoSite(rules, PEOPLE, more);
  const question = questionTo(site, 'ann', action);
  const verdict = site.verdictOn(question);
  const each = site
    .ways(question)
    .map((way) => site.verdictOn({ ...question, action: { ...action, way } }));
  assert.equal(
    each.some(({ allowed }) => allowed),
    verdict.allowed,
  );
  return verdict.allowed && (verdict.way?.words ?? '');
}

for (const [words, action, rules, more] of [
  [
    'changing NEWS and VERSION',
    MASTER,
    `deny s [treediff/targets prefix secrets/]\n${PUSH} [treediff/targets exact NEWS] [treediff/targets exact VERSION]`,
  ],
  ['removing old', MASTER, `${PUSH} [treediff/deleted exact old]`],
  ['renaming a to b', MASTER, `${PUSH} [treediff/renamed exact a] [treediff/renamedto exact b]`],
  [
    'changing file.txt, holding open',
    MASTER,
    `${PUSH} [start_tree exact open] ![treediff/targets prefix open]`,
  ],
  ['changing no file', MASTER, `${PUSH} ![treediff/targets pattern .]`],
  ['as a signed commit', MASTER, `${PUSH} [newsigned exact yes]`],
  [false, MASTER, `${PUSH} [newtype exact tag]`],
  ['as a tag of a blob', TAG, `${PUSH} [newtaggedtype exact blob]`],
  [
    'by pushing refs/tags/x-rc',
    { name: 'create' },
    `${PUSH} [ref prefix refs/tags/x] [ref suffix -rc]`,
  ],
  [
    'setting note',
    { name: 'configure' },
    'deny p [key prefix project.]\nallow c [operation exact config_set]',
  ],
  [
    'setting public, to "yes"',
    { name: 'configure' },
    'allow c [key exact public] [value exact yes]',
  ],
  [
    'unsetting frozen',
    { name: 'configure' },
    'allow c [operation exact config_del] [key exact frozen]',
  ],
  [
    false,
    { name: 'configure', target: 'frozen', value: 'no' },
    'allow c [operation exact config_del]',
  ],
  [
    'setting readers.*',
    { name: 'configure', target: 'readers' },
    'deny p [key exact readers]\nallow c [operation exact config_set]',
  ],
  ['by fetching refs/gitano/admin', { name: 'read-settings' }, 'allow r [operation exact read]'],
  [
    'by pushing refs/gitano/admin, editing project.conf',
    { name: 'configure' },
    `${PUSH} [ref prefix refs/]`,
  ],
  [
    false,
    { name: 'configure' },
    `deny c [treediff/targets exact project.conf]\n${PUSH} [ref prefix refs/]`,
  ],
  [
    'by pushing refs/gitano/admin, removing project.conf',
    { name: 'unset' },
    `deny c [treediff/modified exact project.conf]\n${PUSH} [operation exact updaterefff]`,
  ],
  [
    'by pushing gitano-admin, changing groups/new/staff.conf, removing groups/staff.conf',
    { name: 'add-user-to-group', target: 'staff' },
    `deny c [treediff/modified prefix groups/]\n${PUSH} [treediff/added prefix groups/new/]`,
  ],
  ['by deleting refs/gitano/admin', { name: 'unset' }, `${PUSH} [operation exact deleteref]`],
  ['by fetching gitano-admin', { name: 'list-users' }, 'allow r [operation exact read]'],
  [
    'by pushing gitano-admin, changing users/new/bob/x.key',
    { name: 'add-key', target: 'bob' },
    `${NO_AS}\n${PUSH} [treediff/added prefix users/new/] ![treediff/targets pcre "^users/[^n]"]`,
  ],
  [
    'by pushing gitano-admin, editing groups/staff.conf',
    { name: 'add-user-to-group', target: 'staff' },
    `${PUSH} [treediff/modified prefix groups/]`,
  ],
  [
    'for x-guests, with ann',
    { name: 'add-user-to-group' },
    `${NO_AS}\nallow g [targetgroup/suffix exact guests] [member exact \${user}]`,
  ],
  ['as user new_gitano_admin', { name: 'read' }, 'allow a [group exact gitano-admin]'],
  ['as user bob', { name: 'read' }, 'allow a [group exact staff]'],
  ['as user new_interns', { name: 'read' }, 'allow a [group exact interns]'],
  [false, { name: 'read' }, `${NO_AS}\nallow a [group exact gitano-admin]`],
  [
    'as user bob, to read in shop',
    { name: 'act-as', target: 'bob' },
    'allow a [operation exact read] [repository exact shop]',
  ],
  [
    'with the key work',
    { name: 'read' },
    'allow k [keytag exact work]',
    { 'users/ann/home.key': publicKey('one'), 'users/ann/work.key': publicKey('two') },
  ],
  [
    'with a new key tagged deploy',
    { name: 'read' },
    'allow k [keytag exact deploy]\nallow s [operation exact sshkey]',
  ],
  [false, { name: 'read' }, 'allow k [keytag exact deploy]'],
  [
    false,
    { name: 'rename-repository' },
    'allow r [anyof [operation exact read] [operation exact renamerepo]]',
  ],
  [
    '',
    { name: 'rename-repository' },
    'allow r [anyof [operation exact read] [operation exact renamerepo] [repository prefix ${user}/]]',
  ],
]) {
  test(`${action.name} ${words === false ? 'is refused' : `is allowed ${words}`}: ${rules.replaceAll('\n', '; ')}`, () => {
    assert.equal(wayOf(rules, action, more), words);
  });
}

test('the plainest way comes first, and hollow ones last', () => {
  const site = gitanoSite(
    `${NO_AS}\n${PUSH} [treediff/targets exact a]\nallow s [newsigned exact yes] ![treediff/targets pattern .]`,
    PEOPLE,
  );
  const ways = site.ways(questionTo(site, 'ann', MASTER));
  assert.equal(ways[0].words, '');
  const hollow = ways.map(({ isHollow }) => Number(isHollow === true)).join('');
  assert.match(hollow, /^0+1+$/);
});

test('many files that are each forbidden are no burden, and too many that count together are said to be', () => {
  const files = Array.from({ length: 14 }, (_, n) => `[treediff/targets exact f${n}]`);
  assert.equal(
    wayOf(
      `${NO_AS}\n${files.map((one) => `deny d ${one}`).join('\n')}\n${PUSH} [treediff/added exact ok]`,
      MASTER,
    ),
    'changing ok',
  );
  assert.throws(() => wayOf(`${NO_AS}\n${PUSH} ${files.join(' ')}`, MASTER), CannotBeWorkedOut);
  assert.throws(
    () => wayOf(`${PUSH} [newsha exact ${'ab'.repeat(20)}]`, MASTER),
    CannotBeWorkedOut,
  );
});

test('a push is allowed in some way if any commit of a few files is', () => {
  const conditions = [
    'treediff/targets exact a',
    'treediff/targets prefix d/',
    'treediff/targets !exact b',
    'treediff/added suffix b',
    'treediff/deleted pattern .',
    'treediff/modified exact a',
    'treediff/renamed prefix d',
    'treediff/renamedto exact b',
    'start_tree exact d',
    'target_tree exact a',
    'treediff/kind/b exact blob',
  ].map((one) => `[${one}]`);
  const paths = ['a', 'b', 'd/b', 'z'];
  const fates = paths.reduce(
    (all, path) =>
      all.flatMap((some) =>
        ['absent', 'keep', 'add', 'edit', 'remove'].map((how) => [...some, [how, path]]),
      ),
    [[]],
  );
  const commits = fates.flatMap((edits) => {
    const those = (...hows) => edits.flatMap(([how, path]) => (hows.includes(how) ? path : []));
    const from = { change: those('keep', 'edit', 'remove') };
    const to = { change: those('add', 'edit'), remove: those('remove') };
    const [gone, fresh] = [those('remove')[0], those('add')[0]];
    const renaming = {
      change: to.change.filter((path) => path !== fresh),
      remove: to.remove.slice(1),
      rename: [gone, fresh],
    };
    return [to, ...(gone && fresh ? [renaming] : [])].map((one) => ({ words: '', from, to: one }));
  });
  const tally = { true: 0, false: 0 };
  fc.assert(
    fc.property(randomRules(conditions, 2, 5), (rules) => {
      const site = gitanoSite(`${NO_AS}\nallow w [operation exact write]\n${rules}`, PEOPLE);
      const isAllowed = (way) =>
        site.verdictOn(questionTo(site, 'ann', { ...MASTER, way })).allowed;
      const found = isAllowed(undefined);
      tally[found]++;
      if (!found) assert.equal(commits.find(isAllowed), undefined);
    }),
    { seed: 20, numRuns: Number(process.env.RUNS ?? 80) },
  );
  assert.ok(tally.true > 20 && tally.false > 5, JSON.stringify(tally));
});

test('a password, an item of a list and the files of the admin ref are reached too', () => {
  const onAdminRef = `${NO_AS}\n${PUSH} [ref exact refs/gitano/admin]`;
  const listed =
    'deny r [anyof [key exact readers] [key exact readers.*]]\nallow c [key pattern .]';
  assert.match(
    wayOf(`${NO_AS}\n${PUSH} [ref prefix refs/]`, { name: 'set-password', target: 'bob' }),
    /editing users\/bob\/user.conf/,
  );
  assert.match(wayOf(listed, { name: 'configure', target: 'readers' }), /readers\.i_1/);
  assert.match(wayOf(onAdminRef, { name: 'change-file', target: 'rules/main.lace' }), /admin/);
  assert.equal(wayOf(onAdminRef, { name: 'change-file', target: 'README' }), false);
});

test("one person's verdict on a ref that bears their name is not another's", () => {
  const site = gitanoSite(`${NO_AS}\n${PUSH} [ref prefix refs/heads/b]`, PEOPLE);
  const action = { name: 'create', ref: 'refs/heads/<who>/x' };
  const verdicts = ['ann', 'bob'].map(
    (who) => site.verdictOn(questionTo(site, who, action)).allowed,
  );
  assert.deepEqual(verdicts, [false, true]);
});
