import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkRefName, Names } from '../../../support/scenario/names';

test('a name has one real form wherever it appears', () => {
  const names = new Names('X');
  assert.deepEqual(
    [
      names.user('ann'),
      names.repository('web'),
      names.group('web'),
      names.ref('ann/fix'),
      names.repository('private/ann/web'),
      names.text('/web.git/ [user is ann] anna'),
    ],
    ['annX', 'webX', 'webX', 'annX/fix', 'private/annX/webX', '/webX.git/ [user is annX] anna'],
  );
  assert.equal(names.plain('annX pushed annX/fix'), 'ann pushed ann/fix');
});

test('a name that begins another still does, in whichever order they come', () => {
  const names = new Names('X', 'a user anna\na user ann');
  assert.deepEqual(
    [
      names.user('anna'),
      names.user('ann'),
      names.ref('annex/a'),
      names.group('ann-fans'),
      names.group('gitano-admin2'),
    ],
    ['annXa', 'annX', 'annXex/a', 'annX-fans', 'gitano-adminX2'],
  );
});

test('words that rules depend on are left alone', () => {
  const names = new Names('X');
  for (const user of ['ma', 'pri']) names.user(user);
  names.ruleWords.add('private');
  names.repository('private-notes');
  assert.deepEqual(
    [names.ref('master'), names.repository('private/web')],
    ['master', 'private/webX'],
  );
});

test('a name that a server would tidy, or git take for an option, is refused', () => {
  const names = new Names('X');
  for (const name of ['../a', 'a//b', '.a', 'a.git', '--force', 'a;b', '$(a)'])
    assert.throws(() => names.repository(name), /not a usable/);
  for (const name of ['-f', 'a:b', '+a']) assert.throws(() => checkRefName(name), /not a usable/);
});
