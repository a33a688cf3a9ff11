import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { REFS } from '../../../lib/model/git-names';
import { globsOf, kindWords, termsOf } from '../../../lib/model/kind-words';
import { split } from '../../../lib/model/kinds';
import { CannotBeWorkedOut, fromGlob } from '../../../lib/model/pattern';

const SHORT = { noun: 'names', is: '^[ab/]{1,5}$', isNot: ['//', '/$'], always: [], usual: [] };
const texts = (length) =>
  length === 0
    ? ['']
    : ['', ...texts(length - 1).flatMap((rest) => [...'ab/'].map((char) => char + rest))];
const NAMES = texts(5).filter((name) => name && !/\/\/|\/$/.test(name));
const part = fc.constantFrom(
  'a',
  'b',
  '/',
  '.',
  '.*',
  'a+',
  '[ab]',
  '[ab]+',
  '[^a]',
  '(a|b/)',
  'b?',
  '(ab)*',
  '$',
  '|',
  '|^',
);
const pattern = fc
  .tuple(fc.constantFrom('', '^'), fc.array(part, { minLength: 1, maxLength: 4 }))
  .map(([start, parts]) => start + parts.join(''));
const matching = (source) => NAMES.filter((name) => new RegExp(source).test(name));
const options = { seed: 20, numRuns: 150 };

test('the split has just the kinds that brute force finds, and terms say them exactly', () => {
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 4 }), fc.nat(), (given, bits) => {
      const { patterns, kinds } = split(SHORT, given);
      const marksOf = (name) => patterns.map((source) => new RegExp(source).test(name)).join();
      assert.deepEqual(
        kinds.map(({ matches }) => matches.join()).sort(),
        [...new Set(NAMES.map(marksOf))].sort(),
      );
      for (const { example, matches, others } of kinds)
        for (const name of [example, ...others()])
          assert.ok(NAMES.includes(name) && marksOf(name) === matches.join(), name);

      const chosen = kinds.filter((_, at) => (bits >> at) & 1);
      const terms = termsOf(chosen);
      const has = (name) => (source) => new RegExp(source).test(name);
      assert.deepEqual(
        NAMES.filter((name) =>
          terms.some(({ all, except }) => all.every(has(name)) && !except.some(has(name))),
        ),
        NAMES.filter((name) => chosen.some(({ matches }) => matches.join() === marksOf(name))),
      );
    }),
    options,
  );
});

test('the globs of a pattern match just what it does', () => {
  let count = 0;
  fc.assert(
    fc.property(pattern, (source) => {
      const globs = globsOf(source);
      if (globs && ++count)
        assert.deepEqual(matching(globs.map(fromGlob).join('|')), matching(source), globs.join());
    }),
    { ...options, numRuns: 600 },
  );
  assert.ok(count > 100);
});

test('every example is a ref that git takes', () => {
  const { kinds } = split(REFS, [
    '^refs/heads/feature/.*/docs',
    '^refs/heads/release/.*\\.x$',
    'lock$',
    '@',
    'é',
  ]);
  for (const { example } of kinds) execFileSync('git', ['check-ref-format', example]);
  assert.ok(kinds.some(({ matches }) => matches[2]) && kinds.some(({ matches }) => matches[3]));
});

test('kinds are said in words', () => {
  const { kinds } = split(REFS, [
    '^refs/heads/release/',
    '^refs/heads/release/1$',
    '^refs/tags/v[0-9]+',
  ]);
  const words = (wanted) => kindWords(kinds.filter(({ matches }) => wanted(...matches.slice(2))));
  assert.equal(
    words((under, one) => under && !one),
    'branches under release/, except branch release/1',
  );
  assert.equal(
    words((_, one, tag) => one || tag),
    'tags like v[0-9]* and branch release/1',
  );
});

test('what is too large, or is no regular language, cannot be worked out', () => {
  const letters = [...'abcdefghijklmn'];
  for (const patterns of [['(a+)\\1'], ['a(?!b)'], ['a.{20}$'], letters])
    assert.throws(() => split(REFS, patterns), CannotBeWorkedOut);
});
