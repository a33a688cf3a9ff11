import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { REFS } from '../../../lib/model/git-names';
import { kindWords } from '../../../lib/model/kind-words';
import { freeExample, split } from '../../../lib/model/kinds';
import { both, CannotBeWorkedOut, gapFor, outside } from '../../../lib/model/logic/language';
import { names } from '../../../lib/model/logic/names';
import { regex } from '../../../lib/model/logic/regex';
import { globsOf, sourceOf } from '../../../lib/model/pattern-words';
import { kindsText } from '../../../lib/model/set-words';
import { WHO } from '../../../lib/model/sets';
import { termsOf } from '../../../lib/model/terms';

const SHORT = names('names', ['a'], { is: '^[ab/]{1,5}$', isNot: ['//', '/$'] });
const read = (sources) => sources.map((source) => regex(source));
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
const asSource = (glob) => `^${glob.replaceAll('?', '.').replaceAll('*', '.*')}$`;
const options = { seed: 20, numRuns: 150 };

test('the split has just the kinds that brute force finds, and terms say them exactly', () => {
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 4 }), fc.nat(), (given, bits) => {
      const { patterns, kinds } = split(SHORT, read(given));
      const sourceFor = (one) => given.find((source) => regex(source) === one);
      const marksOf = (name) => patterns.map((one) => new RegExp(sourceFor(one)).test(name)).join();
      assert.deepEqual(
        kinds.map(({ matches }) => matches.join()).sort(),
        [...new Set(NAMES.map(marksOf))].sort(),
      );
      for (const kind of kinds)
        for (const name of [kind.example, freeExample(kind, [kind.example]) ?? kind.example])
          assert.ok(NAMES.includes(name) && marksOf(name) === kind.matches.join(), name);

      const chosen = kinds.filter((_, at) => (bits >> at) & 1);
      const terms = termsOf(chosen);
      const has = (name) => (one) => new RegExp(sourceFor(one)).test(name);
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
      const globs = globsOf(regex(source));
      if (globs && ++count)
        assert.deepEqual(matching(globs.map(asSource).join('|')), matching(source), globs.join());
    }),
    { ...options, numRuns: 600 },
  );
  assert.ok(count > 100);
});

test('a language that was not read from a pattern is printed as one that matches the same', () => {
  fc.assert(
    fc.property(pattern, pattern, (one, other) => {
      const source = sourceOf(both(regex(one), outside(regex(other))));
      const expected = matching(one).filter((name) => !new RegExp(other).test(name));
      assert.deepEqual(matching(source), expected, source);
    }),
    options,
  );
});

test('a gap is written <who>, in prose and in sets', () => {
  const [own, numbered] = ['/', '-\\d+$'].map((end) => regex('^refs/heads/', gapFor(WHO), end));
  const { kinds } = split(REFS, [own, numbered], 'ann');
  const [under, like] = [0, 1].map((at) => kinds.filter(({ matches }) => matches[at]));
  assert.deepEqual(
    [kindWords(under), kindsText(under, 'ref'), kindsText(like, 'ref')],
    ['branches under <who>/', 'branch <who>/*', 'ref matching "^refs/heads/<who>-\\d+$"'],
  );
});

test('every example is a ref that git takes', () => {
  const { kinds } = split(
    REFS,
    read(['^refs/heads/feature/.*/docs', '^refs/heads/release/.*\\.x$', 'lock$', '@', 'é']),
  );
  for (const { example } of kinds) execFileSync('git', ['check-ref-format', example]);
  assert.ok(kinds.some(({ matches }) => matches[0]) && kinds.some(({ matches }) => matches[1]));
});

test('kinds are said in words', () => {
  const { kinds } = split(
    REFS,
    read([
      '^refs/heads/',
      '^refs/tags/',
      '^refs/heads/release/',
      '^refs/heads/release/1$',
      '^refs/tags/v[0-9]+',
    ]),
  );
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
    assert.throws(() => split(REFS, read(patterns)), CannotBeWorkedOut);
});
