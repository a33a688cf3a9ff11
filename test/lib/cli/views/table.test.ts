import assert from 'node:assert/strict';
import { test } from 'node:test';
import { accessCsv, accessJson } from '../../../../lib/cli/views/entries';
import { asMarkdown, asText } from '../../../../lib/cli/views/table';
import { openCheckout } from '../../../../support/servers';
import { gitano, gitolite, listing, NO_AS } from '../../../rig/checkouts';
import { keydir, publicKey } from '../../../rig/keys';
import { ROOT } from '../../../rig/project';

const RULES = `${NO_AS}
allow r [operation exact read] [group exact staff]
allow w [operation exact write] [user exact ann]
allow m [ref prefix refs/heads/] ![ref exact refs/heads/master]`;
const staff = Object.fromEntries([...'bcdefghijk'].map((letter) => [`u${letter}`, ['staff']]));
const named = (...names) => names.map((name) => ({ name, settings: {} }));

test('people, refs and repositories that are treated alike share a line', async () => {
  const access = await listing(gitano(RULES, { ann: [], zoe: [], ...staff }), {}, named('a', 'b'));
  assert.equal(
    asText(access, 100, false).split('\n\n')[0],
    `a, b
  who        read  refs                                create  push  force  delete
  @staff      ✓    all refs                              ✗      ✗      ✗      ✗
      also: read settings
  ann         ✗    all branches, except branch master    ✓      ✓      ✓      ✓
                   other refs                            ✗      ✗      ✗      ✗
  anonymous   ✗    all refs                              ✗      ✗      ✗      ✗`,
  );
});

test('in full, reading stands once, each tick has its rule, and keys are shown', async () => {
  const site = gitolite('repo shop\n RW+ dev/ = ann bob\n RW master$ = ann bob\n R = cy', {
    ...keydir('ann'),
    'keydir/cy.pub': publicKey('cy') + publicKey('other'),
  });
  const access = await listing(site, { repository: 'shop' });
  const [table, keys] = asText(access, 120, true).split('\n\n');
  assert.equal(
    table,
    `shop
  who        read  refs                 create  push  force  delete
  ann, bob    ✓1   branch master          ✓2     ✓2     ✗      ✗
                   branches under dev/    ✓1     ✓1     ✓1     ✓1
                   other refs             ✗      ✗      ✗      ✗
  anonymous   ✗    all refs               ✗      ✗      ✗      ✗
  ✓1 by conf/gitolite.conf:2 "RW+ dev/ = ann bob"
  ✓2 by conf/gitolite.conf:3 "RW master$ = ann bob"`,
  );
  assert.match(
    keys,
    /ann +SHA256:\S{43} \(keydir.ann.pub\)\n +bob +has no key.*\n +cy +CANNOT LOG IN/,
  );
  const { people } = JSON.parse([...accessJson(access)].join(''));
  assert.deepEqual(
    people.map(({ user, canLogIn, keys }) => [user, canLogIn, keys.length]),
    [
      ['ann', true, 1],
      ['bob', false, 0],
      ['cy', false, 1],
    ],
  );
});

test('the table fits the terminal', async () => {
  const access = await listing(openCheckout(`${ROOT}/rulesets/trusted`));
  for (const width of [60, 80])
    for (const line of asText(access, width, true).split('\n'))
      assert.ok(line.length <= width, line);
});

test('a name stays text in a spreadsheet, in Markdown, in JSON and on a terminal', async () => {
  const names = [
    '=1+1',
    '@x',
    '-x',
    '1e5',
    '2024-01',
    'mar1',
    'true',
    'mark',
    'a,"b"',
    '<b>|*x*\u001b',
  ];
  const access = await listing(gitano(RULES, { bob: ['staff'] }), {}, named(...names));
  assert.deepEqual(
    [...accessCsv(access)]
      .slice(1, -1)
      .map((line) => line.slice('bob,'.length, line.indexOf(',read,'))),
    ["'=1+1", "'@x", "'-x", "'1e5", "'2024-01", "'mar1", "'true", 'mark', '"a,""b"""'],
  );
  assert.ok(asMarkdown(access).includes('\\<b\\>\\|\\*x\\*'));
  assert.ok(!asText(access, 80, true).includes('\u001b'));
  const json = JSON.parse([...accessJson(access)].join(''));
  assert.deepEqual([...new Set(json.access.map(({ repository }) => repository))], names);
});

test('a right that only a chain gives is marked apart from direct ones', async () => {
  const access = await listing(gitolite('repo shop\n RW = ann'), { repository: 'shop' });
  assert.match(
    asText(access, 120, true),
    /other refs +✓1 +✓1 +~2 +✗\n[^]*~2 by .*"RW = ann", in 2 steps: create refs\/replace\//,
  );
  const json = JSON.parse([...accessJson(access)].join(''));
  assert.deepEqual(
    [json.access, json.indirect].map((list) => list.map(({ action }) => action)),
    [['read', 'create', 'fast-forward'], ['force-push']],
  );
  assert.match([...accessCsv(access)].join(''), /^ann,shop,force-push,.*,yes,\r$/m);
});
