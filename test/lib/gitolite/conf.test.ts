import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  groupsOf,
  keyHolder,
  readConf,
  undefinedGroups,
  usersOf,
} from '../../../lib/gitolite/conf/statements';
import { Oracle } from '../../../lib/gitolite/engine/oracle';

const FILES = new Map(
  Object.entries({
    'conf/gitolite.conf': [
      '@devs=ann\t# a comment\r',
      '@staff = @devs \\',
      '   bob',
      '@devs = late',
      '@web = site',
      'macro shared repo %1',
      '  RW = %2',
      'end',
      'shared notes "carl"',
      'repo tools.git',
      '  desc = "No. #1"',
      '  option deny-rules = 1',
      '  RW+ NAME/docs/ master = @staff @ghosts CREATOR READERS daemon',
      '  RX = nobody',
      '=begin testconf',
      '  R = hidden',
      '=end',
      'include "parts/*.conf"',
      "include 'parts/{b,missing}.conf'",
      'subconf "subs/[v-x]eb.conf"',
    ].join('\n'),
    'conf/parts/C.conf': 'repo c\n R = c',
    'conf/parts/b.conf': 'repo b\n R = b\ninclude "gitolite.conf"',
    'conf/parts/deep/d.conf': 'repo d\n R = d',
    'conf/subs/web.conf': '@devs = dora\nrepo site\n RW = @devs',
    'keydir/laptops/eve@home.pub': '',
  }),
);
const statements = readConf(FILES);
const all = (kind) => statements.filter((statement) => statement.kind === kind);

test('the rules are those that Gitolite reads, in its order', async (t) => {
  const oracle = new Oracle();
  t.after(oracle.stop);
  await oracle.compile(FILES);
  const places = (rules) => [...new Set(rules.map(({ file, line }) => `${file}:${line}`))];
  assert.deepEqual(places(all('rule')), places([...oracle.places.values()]));
  assert.deepEqual(
    all('rule').map(({ repo, perm, users }) => `${repo.names} ${perm} ${users[0]}`),
    ['notes RW carl', 'tools RW+ @staff', 'b R b', 'c R c', 'site RW @web.devs'],
  );
});

test('a group within a group gives the members that it has by then', () => {
  const groups = groupsOf(statements);
  assert.deepEqual([...groups.get('@staff')], ['ann', 'bob']);
  assert.deepEqual([...groups.get('@devs')], ['ann', 'late']);
  assert.deepEqual(undefinedGroups(FILES), ['@ghosts']);
});

test('settings are read, and so are lines that Gitolite ignores', () => {
  assert.deepEqual(
    all('config').map(({ key, value }) => `${key}=${value}`),
    ['gitweb.description=No. #1', 'gitolite-options.deny-rules=1'],
  );
  assert.deepEqual(
    all('unknown').map(({ line }) => line),
    [14],
  );
});

test('users come from keys and rules', () => {
  assert.deepEqual(usersOf(FILES, ['READERS']), ['ann', 'b', 'bob', 'c', 'carl', 'dora', 'eve']);
  assert.deepEqual(
    ['keydir/pat@example.com.pub', 'keydir/a/pat@example.com@home.pub', 'conf/a.pub'].map(
      keyHolder,
    ),
    ['pat@example.com', 'pat@example.com', undefined],
  );
});
