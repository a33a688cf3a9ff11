import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { accepts, CannotBeWorkedOut } from '../../../../lib/model/logic/language';
import { regex } from '../../../../lib/model/logic/regex';
import { shortest } from '../../../../lib/model/logic/walk';

const { source } = fc.letrec((tie) => ({
  piece: fc.oneof(
    { depthSize: 'small' },
    fc
      .tuple(
        fc.constantFrom('a', 'b', 'A', '/', '.', '[ab]', '[^a]', '[a-b/]', '\\w'),
        fc.constantFrom('', '', '*', '+', '?', '{2}', '{1,2}'),
      )
      .map((parts) => parts.join('')),
    fc.constantFrom('^', '$'),
    fc.tuple(tie('source'), fc.constantFrom('', '?')).map(([inner, times]) => `(${inner})${times}`),
  ),
  source: fc
    .array(fc.array(tie('piece'), { maxLength: 4 }), { minLength: 1, maxLength: 2 })
    .map((all) => all.map((pieces) => pieces.join('')).join('|')),
}));
const text = fc.string({ unit: fc.constantFrom('a', 'b', 'A', 'B', '/'), maxLength: 5 });

test("a pattern matches just what JavaScript's own engine does, with (?i) too", () =>
  fc.assert(
    fc.property(
      source,
      fc.boolean(),
      fc.array(text, { minLength: 20 }),
      (pattern, isBlind, texts) => {
        const [ours, theirs] = [
          regex(`${isBlind ? '(?i)' : ''}${pattern}`),
          new RegExp(pattern, isBlind ? 'is' : 's'),
        ];
        for (const one of texts) assert.equal(accepts(ours, one), theirs.test(one), one);
      },
    ),
    { seed: 1, numRuns: 500 },
  ));

test('(?i) holds from where it stands to the end of its group', () => {
  const matched = (pattern) =>
    ['ab', 'aB', 'Ab', 'AB'].filter((one) => accepts(regex(pattern), one)).join();
  assert.equal(matched('^a(?i)b'), 'ab,aB');
  assert.equal(matched('^((?i)a)b'), 'ab,Ab');
  assert.equal(matched('^(?i:a)b'), 'ab,Ab');
  assert.equal(matched('^(?i)[^a-]b'), '');
});

test('a look-around can be tried on a name, but not searched', () => {
  const pattern = regex('^(?!master)\\w+$');
  assert.deepEqual([accepts(pattern, 'master'), accepts(pattern, 'topic')], [false, true]);
  assert.throws(() => shortest(pattern), CannotBeWorkedOut);
});
