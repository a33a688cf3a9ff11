import assert from 'node:assert/strict';
import { test } from 'node:test';
import { accessOf } from '../../../../lib/old/checkout';
import { asCsv, asJson, entriesOf } from '../../../../lib/cli/views/entries';
import { asMarkdown, asText } from '../../../../lib/cli/views/table';
import { gitano, shippedSite } from '../../old/sites';

const RULES = `allow r [operation exact read] [group exact staff]
allow w [operation exact write] [user exact ann]
allow m [ref prefix refs/heads/] ![ref exact refs/heads/master]`;
const staff = Object.fromEntries([...'bcdefghijk'].map((letter) => [`u${letter}`, ['staff']]));
const named = (...names) => names.map((name) => ({ name, settings: {} }));

test('people, refs and repositories that are treated alike share a line', async () => {
  const [access] = await accessOf(
    [gitano(RULES, { ann: [], zoe: [], ...staff })],
    {},
    named('a', 'b'),
  );
  assert.equal(
    asText(access, 80, false).split('\n\n')[0],
    `a, b
  who              refs                 read  create  push  force  delete
  all 10 in staff  any ref               ✓      ✗      ✗      ✗      ✗
  ann              branches but master   ✗      ✓      ✓      ✓      ✓
                   other refs                   ✗      ✗      ✗      ✗
  anonymous        any ref               ✗      ✗      ✗      ✗      ✗`,
  );
});

test('the table fits the terminal', async () => {
  const [access] = await accessOf([shippedSite('trusted')], {});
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
  const [access] = await accessOf([gitano(RULES, { bob: ['staff'] })], {}, named(...names));
  assert.deepEqual(
    [...asCsv(access)]
      .slice(1, -1)
      .map((line) => line.slice('bob,'.length, line.indexOf(',read,'))),
    ["'=1+1", "'@x", "'-x", "'1e5", "'2024-01", "'mar1", "'true", 'mark', '"a,""b"""'],
  );
  assert.ok(asMarkdown(access).includes('\\<b\\>\\|\\*x\\*'));
  assert.ok(!asText(access, 80, true).includes('\u001b'));
  const json = JSON.parse(
    [...asJson({ access: entriesOf(access), none: [] }, { notes: [] })].join(''),
  );
  assert.deepEqual([json.access.map(({ repository }) => repository), json.none], [names, []]);
});
