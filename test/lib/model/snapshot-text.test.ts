import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { snapshotNotes } from '../../../lib/model/snapshot';
import { formatSnapshot, MOST_BYTES, parseSnapshot } from '../../../lib/model/snapshot-text';
import { ROOT } from '../../rig/project';

// Never change this file: every later release must still open it.
const FROZEN = readFileSync(join(ROOT, 'test/fixtures/snapshots/version-1.json'), 'utf8');

test('a snapshot of version 1 is read, and written back the same in whatever order it is held', () => {
  const { repositories, ...rest } = parseSnapshot(FROZEN);
  assert.deepEqual(repositories[0].roles.TESTERS, ['bob']);
  assert.equal(rest.inForce.get('conf/gitolite.conf'), 'repo gitolite-admin\n    RW+ = boss\n');
  const reversed = Object.fromEntries(Object.entries(rest).reverse());
  assert.equal(formatSnapshot({ repositories: repositories.toReversed(), ...reversed }), FROZEN);
});

test('a name that is not ASCII comes back the same, though a Gitolite checkout is read as bytes', () => {
  const snapshot = {
    ...parseSnapshot(FROZEN),
    inForce: new Map([['keydir/\xc5\x81.pub', '\xe2\x82\xac']]),
  };
  assert.deepEqual(
    parseSnapshot(Buffer.from(formatSnapshot(snapshot)).toString('latin1')),
    snapshot,
  );
});

test('it says how old it is', () => {
  const ageAt = (time) => snapshotNotes(parseSnapshot(FROZEN), Date.parse(time))[0];
  assert.match(ageAt('2026-03-05T23:00Z'), /2026-03-05 02:00 UTC, which is less than a day old/);
  assert.match(ageAt('2026-03-17T03:00Z'), /12 days old/);
});

test('anything else is refused, with its place', () => {
  for (const [from, to, cause] of [
    ['"version": 1', '"version": 2', /version is 2, and this gitano-acl reads 1/],
    ['"taken": "2026-03-05T02:00:00Z",', '', /taken is missing/],
    ['"gaps"', '"gasp"', /gasp is not known/],
    ['"gaps"', '"__proto__"', /__proto__ is not known/],
    ['"shop"', '"../shop"', /repositories\[3\]\.name must be a path within its folder/],
    ['"shop"', '"/shop"', /must be a path/],
    ['"shop"', '"ledger"', /has ledger twice/],
    ['"conf/gitolite.conf"', '"a/.git/config"', /inForce's key/],
    ['"gone"', '"gone\\nWRITERS eve"', /roles\.READERS\[0\] must be the name/],
    ['"true"', '"true\\n[core]"', /one line of text/],
    ['"exported"', '"open"', /must be exported, no hook or writable off/],
    ['"set"', '[[[[[]]]]]', /must be a text/],
    ['"gaps": []', `"gaps": ["${'x'.repeat(MOST_BYTES)}"]`, /over the limit of 32 MB/],
  ])
    assert.throws(() => parseSnapshot(FROZEN.replace(from, to)), cause);
  assert.throws(() => parseSnapshot('[]'), /must be an object/);
});
