import assert from 'node:assert/strict';
import { test } from 'node:test';
import { families } from '../../../lib/model/families';

test('a group or a folder that is mostly alike is a family, and the rest go by likeness', () => {
  const all = [
    ...['svc/a', 'svc/b'].map((name) => ({ name, groups: ['services'], key: 1 })),
    { name: 'odd', groups: ['services'], key: 2 },
    { name: 'svc/secret', key: 3 },
    ...['web/a', 'web/b'].map((name) => ({ name, key: 4 })),
    { name: 'web/new', isNew: true, key: 4 },
    { name: 'docs/a', key: 3 },
    { name: 'docs/b', key: 5 },
  ];
  assert.deepEqual(
    families(all, ({ key }) => key).map(
      ({ name = '', members }) => `${name}: ${members.map((one) => one.name).join(' ')}`,
    ),
    [
      'web/*: web/a web/b',
      '@services: svc/a svc/b odd',
      ': svc/secret docs/a',
      ': web/new',
      ': docs/b',
    ],
  );
});
