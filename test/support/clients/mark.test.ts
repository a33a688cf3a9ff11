import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isTestName, uniqueSuffix } from '../../../support/cleanup/suffix';
import { markedAt, markFor } from '../../../support/clients/mark';

test('a mark gives its time, and only on the thing that it was made for', () => {
  const time = '2026-01-02T03:04:05.678Z';
  const label = `key: ${markFor('user', 'ann', time)} <ann@example.invalid>`;
  assert.equal(markedAt({ kind: 'user', name: 'ann', label }), Date.parse(time));
  for (const other of [
    { kind: 'user', name: 'ann2', label },
    { kind: 'group', name: 'ann', label },
    { kind: 'user', name: 'ann', label: label.replace('2026', '2020') },
    { kind: 'user', name: 'ann', label: 'gitano-acl test user' },
  ] as const) {
    assert.equal(markedAt(other), undefined);
  }
});

test('a test name is told from names that resemble one', () => {
  const suffix = uniqueSuffix();
  assert.match(suffix, /^[a-z][0-9a-z]+$/);
  assert.ok(isTestName(`private/linux${suffix}2-docs`));
  for (const name of ['web', 'webx12345671234', 'linuxcontainers', `web${suffix.slice(0, -1)}`])
    assert.ok(!isTestName(name), name);
});
