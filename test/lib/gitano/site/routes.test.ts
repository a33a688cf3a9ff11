import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { isOnSite } from '../../../../lib/model/action';
import { ask } from '../../../../lib/model/ask';
import { CannotBeWorkedOut } from '../../../../lib/model/logic/language';
import { gitanoSite, questionTo, randomRules } from '../../../rig/gitano';
import { publicKey } from '../../../rig/keys';

const PEOPLE = { ann: [], bob: ['staff'], root: ['gitano-admin'] };
const NO_AS = 'deny as [as_user !exact ""]';
const PUSH = 'allow w [operation exact write]\nallow r';
const MASTER = { name: 'fast-forward', ref: 'refs/heads/master' };
const FORCE = { ...MASTER, name: 'force-push' };
const TAG = { name: 'create', ref: 'refs/tags/v1' };
const JOIN = { name: 'add-user-to-group', group: 'staff', member: 'ann' };

const may = (...operations) =>
  operations.map((one) => `allow o [operation exact ${one}]`).join('\n');

/** All that a step sends, less what is empty. */
function wordsOf({ login: { as, keyTag }, request: { contents = {}, ...request } }) {
  const { before = {}, after = {}, ...files } = contents;
  const tip = ({ type = 'commit', isAnnotated, isSigned }) => [
    isSigned && 'signed',
    isAnnotated && 'annotated',
    type !== 'commit' && type,
  ];
  return [
    as && `as ${as.name}${as.joined?.length ? ` of ${as.joined}` : ''}`,
    keyTag && `with ${keyTag}`,
    ...Object.values(request),
    ...Object.entries(files).map(
      ([list, paths]) => paths.length > 0 && `${list}=${paths.toSorted()}`,
    ),
    ...tip(before).map((word) => word && `was-${word}`),
    ...tip(after),
  ]
    .filter(Boolean)
    .join(' ');
}

/** The steps by which ann may, or false. Lace has confirmed each. */
async function routeOf(rules, action, { files, reach = 'own', repository } = {}) {
  const site = gitanoSite(rules, PEOPLE, files);
  const place = repository ?? (isOnSite(action.name) ? site.adminRepository : undefined);
  const [{ verdict, steps, isHollow }] = await ask(
    site,
    [{ ...questionTo(site, 'ann', action, place), door: 'ssh' }],
    { reach },
  );
  return verdict.allowed && steps.map(wordsOf).join('; ') + (isHollow ? ' (hollow)' : '');
}

const CHAINS = { reach: 'chains' };
const NEW = { ...CHAINS, repository: { name: 'mine', isNew: true, creator: 'ann' } };
const NESTED = {
  files: {
    'groups/staff.conf': 'subgroups["*"] "temps"',
    'groups/temps.conf': '',
    'groups/club.conf': 'members["*"] "ann"',
  },
};
const RENAMED_AWAY = `${NO_AS}\n${PUSH} [treediff/renamed exact a]`;
const ON_ADMIN_REF = `${NO_AS}\n${PUSH} [ref exact refs/gitano/admin]`;

for (const [words, action, rules, options] of [
  ['fast-forward refs/heads/master added=file.txt', MASTER, `${PUSH} [treediff/targets !exact a]`],
  [
    /^fast-forward \S+ \w+=NEWS,VERSION$/,
    MASTER,
    `deny s [treediff/targets prefix secrets/]\n${PUSH} [treediff/targets exact NEWS] [treediff/targets exact VERSION]`,
  ],
  ['fast-forward refs/heads/master removed=old', MASTER, `${PUSH} [treediff/deleted exact old]`],
  [
    'fast-forward refs/heads/master renamedFrom=a renamedTo=b',
    MASTER,
    `${PUSH} [treediff/renamed exact a] [treediff/renamedto exact b]`,
  ],
  [
    / (added|edited|removed)=\w+.txt kept=open[^ ]*$/,
    MASTER,
    `${PUSH} [start_tree exact open] ![treediff/targets prefix open]`,
  ],
  ['fast-forward refs/heads/master (hollow)', MASTER, `${PUSH} ![treediff/targets pattern .]`],
  [false, MASTER, `${PUSH} [treediff/added exact a] [treediff/deleted exact a]`],
  ['fast-forward refs/heads/master added=file.txt signed', MASTER, `${PUSH} [newsigned exact yes]`],
  [false, MASTER, `${PUSH} [newtype exact tag]`],
  ['create refs/tags/v1 added=file.txt annotated blob', TAG, `${PUSH} [newtaggedtype exact blob]`],
  [false, { ...TAG, isPlain: true }, `${PUSH} [newtype exact tag]`],
  [
    'create refs/tags/x-rc added=file.txt',
    { name: 'create' },
    `${PUSH} [ref prefix refs/tags/x] [ref suffix -rc]`,
  ],
  [
    'configure note Test',
    { name: 'configure' },
    'deny p [key prefix project.]\nallow c [operation exact config_set]',
  ],
  ['configure public yes', { name: 'configure' }, 'allow c [key exact public] [value exact yes]'],
  [
    'unset frozen',
    { name: 'configure' },
    'allow c [operation exact config_del] [key exact frozen]',
  ],
  [false, { name: 'configure', key: 'frozen', value: 'no' }, may('config_del')],
  [false, { name: 'configure', key: 'project.owner', value: 'nobody' }, may('config_set')],
  [
    'configure readers.* Test',
    { name: 'configure', key: 'readers' },
    `deny p [key exact readers]\n${may('config_set')}`,
  ],
  [
    'configure readers.i_1 Test',
    { name: 'configure', key: 'readers' },
    'deny r [anyof [key exact readers] [key exact readers.*]]\nallow c [key pattern .]',
  ],
  ['read', { name: 'read-settings' }, may('read')],
  [
    'fast-forward refs/gitano/admin edited=project.conf',
    { name: 'configure' },
    `${PUSH} [ref prefix refs/]`,
  ],
  [
    false,
    { name: 'configure' },
    `deny c [treediff/targets exact project.conf]\n${PUSH} [ref prefix refs/]`,
  ],
  [
    'fast-forward refs/gitano/admin removed=project.conf',
    { name: 'unset' },
    `deny c [treediff/modified exact project.conf]\n${PUSH} [operation exact updaterefff]`,
  ],
  [/^delete refs\/gitano\/admin/, { name: 'unset' }, `${PUSH} [operation exact deleteref]`],
  [
    / added=\S*groups\/\S+\/staff.conf\S* (removed|renamedFrom)=groups\/staff.conf/,
    JOIN,
    `deny c [treediff/modified prefix groups/]\n${PUSH} [treediff/added prefix groups/new/]`,
  ],
  [
    'fast-forward refs/heads/master edited=groups/staff.conf',
    JOIN,
    `${PUSH} [treediff/modified prefix groups/]`,
  ],
  ['read', { name: 'list-users' }, may('read')],
  [
    / added=\S*users\/n\w*\/bob\/\w+.key/,
    { name: 'add-key', user: 'bob' },
    `${NO_AS}\n${PUSH} [treediff/added prefix users/new/] ![treediff/targets pcre "^users/[^n]"]`,
  ],
  [
    'fast-forward refs/heads/master edited=users/bob/user.conf',
    { name: 'set-password', user: 'bob' },
    `${NO_AS}\n${PUSH} [ref prefix refs/]`,
  ],
  [
    'add-user-to-group x-guests ann',
    { name: 'add-user-to-group' },
    `${NO_AS}\nallow g [targetgroup/suffix exact guests] [member exact \${user}]`,
  ],
  [
    'add-user-to-group temps ann',
    JOIN,
    'allow g [operation exact groupadduser] [targetgroup !exact staff]',
    NESTED,
  ],
  ['add-group-to-group staff club', JOIN, may('groupaddgroup'), NESTED],
  [false, { ...JOIN, member: 'bob' }, may('groupaddgroup'), NESTED],
  [
    'add-user-to-group club bob; add-group-to-group staff club',
    { ...JOIN, member: 'bob' },
    `${NO_AS}\nallow c [targetgroup exact club] [operation exact groupadduser]\nallow g [member exact club]`,
    { ...NESTED, ...CHAINS },
  ],
  ['as root read', { name: 'read' }, 'allow a [group exact gitano-admin]'],
  ['as bob read', { name: 'read' }, 'allow a [group exact staff]'],
  [
    'as Bob read',
    { name: 'read' },
    'allow a [user pattern ^%u]',
    { files: { 'users/Bob/user.conf': '' } },
  ],
  [false, { name: 'read' }, 'allow a [group exact interns]'],
  [
    'as colleague of interns read (hollow)',
    { name: 'read' },
    'allow a [group exact interns]',
    CHAINS,
  ],
  [false, { name: 'read' }, `${NO_AS}\nallow a [group exact gitano-admin]`, CHAINS],
  [
    'as bob read',
    { name: 'act-as', user: 'bob' },
    'allow a [operation exact read] [repository exact shop]',
  ],
  ['as bob remove-group helpers', { name: 'act-as', user: 'bob' }, may('groupdel')],
  [
    'with work read',
    { name: 'read' },
    'allow k [keytag exact work]',
    { files: { 'users/ann/home.key': publicKey('one'), 'users/ann/work.key': publicKey('two') } },
  ],
  ['with deploy read', { name: 'read' }, `allow k [keytag exact deploy]\n${may('sshkey')}`],
  [false, { name: 'read' }, 'allow k [keytag exact deploy]'],
  [false, { name: 'rename-repository' }, may('read', 'renamerepo')],
  [
    'rename-repository ann/another',
    { name: 'rename-repository' },
    `${may('read', 'renamerepo')}\nallow r [repository prefix \${user}/]`,
  ],
  [
    false,
    { name: 'rename-repository' },
    `${may('read', 'renamerepo')}\nallow r [repository exact gitano-admin]`,
  ],
  [
    'restore ann/another',
    { name: 'restore' },
    `${may('graveyardrestore')}\nallow r [repository prefix \${user}/]`,
  ],
  ['fork another', { name: 'fork' }, may('read', 'createrepo')],
  [false, { name: 'fork' }, may('createrepo')],
  [
    'fast-forward refs/gitano/admin added=rules/main.lace',
    { name: 'change-file', path: 'rules/main.lace' },
    ON_ADMIN_REF,
  ],
  [false, { name: 'change-file', path: 'README' }, ON_ADMIN_REF],
  [
    / renamedFrom=a renamedTo=moved.txt$/,
    { ...MASTER, name: 'change-file', path: 'a' },
    RENAMED_AWAY,
  ],
  [false, { ...MASTER, name: 'edit-file', path: 'a' }, RENAMED_AWAY],
  [false, FORCE, may('write', 'deleteref', 'createref')],
  [
    /^delete refs\/heads\/master \S+; create refs\/heads\/master \S+$/,
    FORCE,
    may('write', 'deleteref', 'createref'),
    CHAINS,
  ],
  [
    /^remove-repository; create-repository; create refs\/heads\/master/,
    FORCE,
    `${may('destroyrepo', 'createrepo')}\nallow o [owner exact \${user}]`,
    CHAINS,
  ],
  [false, FORCE, may('destroyrepo', 'createrepo'), CHAINS],
  [/^delete refs\/heads\/master/, { name: 'rewrite' }, may('write', 'deleteref')],
  [
    'remove-repository; create-repository',
    { name: 'rewrite' },
    may('destroyrepo', 'createrepo'),
    CHAINS,
  ],
  [false, { name: 'rewrite' }, `${PUSH} [ref prefix refs/notes/]`, CHAINS],
  ['fork mine', TAG, may('read', 'createrepo'), NEW],
  [false, TAG, may('read', 'createrepo'), CHAINS],

  // A person's own steps that change what the rules say to them.
  [
    'add-user-to-group staff ann; read',
    { name: 'read' },
    `${NO_AS}\n${may('groupadduser')}\nallow r [group exact staff]`,
    CHAINS,
  ],
  [false, { name: 'read' }, `${NO_AS}\n${may('groupadduser')}\nallow r [group exact ops]`, CHAINS],
  [
    'create-group ops; add-user-to-group ops ann; read',
    { name: 'read' },
    `${NO_AS}\n${may('groupadd', 'groupadduser')}\nallow r [group exact ops]`,
    CHAINS,
  ],
  [
    'rename-group club ops; read',
    { name: 'read' },
    `${NO_AS}\n${may('grouprename')}\nallow r [group exact ops]`,
    { ...NESTED, ...CHAINS },
  ],
  [
    'remove-user-from-group club ann; read',
    { name: 'read' },
    `${NO_AS}\n${may('groupdeluser')}\nallow r ![group exact club]`,
    { ...NESTED, ...CHAINS },
  ],
  [
    'rename-user ann boss; read',
    { name: 'read' },
    `${NO_AS}\n${may('userrename')}\nallow r [user exact boss]`,
    CHAINS,
  ],
  [false, { name: 'read' }, `${NO_AS}\n${may('userrename')}\nallow r [user exact bob]`, CHAINS],
  [
    'remove-user bob; rename-user ann bob; read',
    { name: 'read' },
    `${NO_AS}\n${may('userrename', 'userdel')}\nallow r [user exact bob]`,
    CHAINS,
  ],
  [
    'as bob add-key bob; read',
    { name: 'read' },
    `${may('sshkey')}\n${NO_AS}\nallow r [group exact staff]`,
    CHAINS,
  ],
  [
    false,
    { name: 'read' },
    `${NO_AS}\n${PUSH} [repository exact gitano-admin] [ref prefix refs/]\nallow r [group exact staff]`,
    CHAINS,
  ],
  [
    'configure open yes; read',
    { name: 'read' },
    `${may('config_set')}\nallow r [config/open exact yes]`,
    CHAINS,
  ],
  [
    'configure aa yes; configure bb yes; read',
    { name: 'read' },
    `allow c [key exact aa]\nallow c [key exact bb] [config/aa exact yes]\nallow r [operation exact read] [config/bb exact yes] [config/aa exact yes]`,
    CHAINS,
  ],
  [
    'unset frozen; read',
    { name: 'read' },
    `${may('config_del')}\nallow r ![config/frozen exact yes]`,
    { ...CHAINS, repository: { name: 'shop', settings: { frozen: ['yes'] } } },
  ],
  [
    /^fast-forward refs\/gitano\/admin added=rules\/main.lace; read$/,
    { name: 'read' },
    `${ON_ADMIN_REF}\ninclude main`,
    CHAINS,
  ],
  [
    'rename-repository ann/another; start-push',
    { name: 'start-push' },
    `${may('read', 'renamerepo')}\nallow r [repository prefix \${user}/]`,
    CHAINS,
  ],
  [
    'remove-repository; restore ann/another; read',
    { name: 'read' },
    `${may('destroyrepo', 'graveyardrestore')}\nallow r [repository prefix \${user}/]`,
    CHAINS,
  ],
]) {
  test(`${action.name} ${words === false ? 'is refused' : `is allowed by ${words}`}: ${rules.replaceAll('\n', '; ')}`, async () => {
    assert[words instanceof RegExp ? 'match' : 'equal'](
      await routeOf(rules, action, options),
      words,
    );
  });
}

test("an administrator's several steps count for nothing", async () => {
  const files = { 'groups/gitano-admin.conf': 'members["*"] "ann"' };
  assert.equal(
    await routeOf(may('write', 'deleteref', 'createref'), FORCE, { ...CHAINS, files }),
    false,
  );
  assert.equal(
    await routeOf(
      `${may('config_set')}\nallow r [config/open exact yes]`,
      { name: 'read' },
      { ...CHAINS, files },
    ),
    false,
  );
});

test('a push in a chain says what the next step counts on', async () => {
  for (const [rule, texts] of [
    [
      'include main',
      { 'rules/main.lace': 'allow "The repository\'s own rules" [operation exact read]\n' },
    ],
    ['allow r [config/open exact yes]', { 'project.conf': 'open "yes"\n' }],
  ]) {
    const site = gitanoSite(`${ON_ADMIN_REF}\n${rule}`, PEOPLE);
    const [{ steps }] = await ask(site, [questionTo(site, 'ann', { name: 'read' })], CHAINS);
    assert.deepEqual(steps[0].request.contents.texts, texts);
  }
});

test('many files are no burden, whether each is forbidden or all are needed', async () => {
  const files = Array.from({ length: 14 }, (_, n) => `[treediff/targets exact f${n}]`);
  const forbidden = files.map((one) => `deny d ${one}`).join('\n');
  assert.match(
    await routeOf(`${NO_AS}\n${forbidden}\n${PUSH} [treediff/added exact ok]`, MASTER),
    / added=ok$/,
  );
  assert.equal(
    (await routeOf(`${NO_AS}\n${PUSH} ${files.join(' ')}`, MASTER)).match(/\bf\d+/g).length,
    14,
  );
});

test("an allow that names an object's id cannot be worked out, and a deny is passed by", async () => {
  const id = `[newsha exact ${'ab'.repeat(20)}]`;
  await assert.rejects(routeOf(`${PUSH} ${id}`, MASTER), CannotBeWorkedOut);
  assert.ok(await routeOf(`deny d ${id}\n${PUSH}`, MASTER));
});

test('a push is allowed in some way if any commit of a few files is', async () => {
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
  const lists = ['absent', 'kept', 'added', 'edited', 'removed', 'renamedFrom', 'renamedTo'];
  const commits = ['a', 'b', 'd/b', 'z']
    .reduce(
      (all, path) =>
        all.flatMap((some) =>
          lists.map((list) => ({ ...some, [list]: [...(some[list] ?? []), path] })),
        ),
      [{}],
    )
    .filter(({ renamedFrom, renamedTo }) => !renamedFrom === !renamedTo);
  const tally = { true: 0, false: 0 };
  for (const some of fc.sample(randomRules(conditions, 2, 5), {
    seed: 20,
    numRuns: Number(process.env.RUNS ?? 80),
  })) {
    const rules = `${NO_AS}\nallow w [operation exact write]\n${some}`;
    const found = (await routeOf(rules, MASTER)) !== false;
    tally[found]++;
    if (found) continue;
    const site = gitanoSite(rules, PEOPLE);
    const step = { ...questionTo(site, 'ann'), login: { door: 'ssh' } };
    const verdicts = await site.confirm(
      commits.map((contents) => ({ ...step, request: { ...MASTER, contents } })),
    );
    assert.equal(
      commits.find((_, at) => verdicts[at].allowed),
      undefined,
      rules,
    );
  }
  assert.ok(tally.true > 20 && tally.false > 5, JSON.stringify(tally));
});
