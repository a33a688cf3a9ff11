import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compile, LaceError } from '../../../../lib/gitano/lace';

const rules = (core, others = {}) => compile('core', (name) => ({ core, ...others })[name]);
const holds = (match, facts) => rules(`allow yes [${match}]`).decide(facts).effect === 'allow';

for (const [match, facts, expected] of [
  ['user is ann', { user: 'ann' }, true],
  ['user not ann', { user: 'ann' }, false],
  ['user starts an', { user: 'ann' }, true],
  ['user !endswith nn', { user: 'ann' }, false],
  ['group !exact a', { group: ['a', 'b'] }, true],
  ['group !exact a', { group: [] }, false],
  ['constructor exact ""', {}, true],
  ['ref prefix heads/${user}/', { ref: 'heads/ann/x', user: 'ann' }, true],
  ['ref prefix heads/${user}/', { ref: 'heads/anna/x', user: 'ann' }, false],
  ['owner exact ${nobody}', {}, true],
  ['ref pattern ^${user}$', { ref: 'bo-b', user: 'bo-b' }, false],
  ['ref pcre "\\\\Av[[:digit:]]+\\\\z"', { ref: 'v12' }, true],
  ['ref pcre (?i)^MASTER$', { ref: 'master' }, true],
  ['ref pcre .', {}, false],
  ['user ann', { user: 'ann' }, true],
  ['repository ~^ct[0-9]+/', { repository: 'ct12/x' }, true],
  ['as_user ~.', {}, false],
]) {
  test(`[${match}] is ${expected} for ${JSON.stringify(facts)}`, () => {
    assert.equal(holds(match, facts), expected);
  });
}

const chain = (count) =>
  Array.from({ length: count }, (_, n) => `define d${n + 1} anyof d${n} d${n}`).join('\n');
const doubling = Object.fromEntries(
  Array.from({ length: 31 }, (_, n) => [`f${n}`, n < 30 ? `include f${n + 1}\n`.repeat(2) : '']),
);

for (const [what, source, message, others] of [
  [
    'a misspelt name',
    'define admin user is a\nallow x admins',
    /^core:2:9: .*did you mean admin\?/,
  ],
  ['a byte-order mark', '\uFEFFallow x', /byte-order mark.*without BOM/],
  ['CRLF', '# fine\r\nallow x\r\n', /^core:2:8: .*CRLF.*LF line ends/],
  ['UTF-16', Buffer.from('allow x', 'utf16le').toString(), /UTF-16.*UTF-8/],
  ['a trailing comment', 'allow x [user is a] # why', /a line of its own/],
  ['a missing value', 'allow x [user exact]', /needs a value/],
  ['an unknown operator', 'allow x [user exakt a]', /did you mean exact\?/],
  ['a loop of includes', 'include core', /includes itself/],
  ['a huge file', `#${'x'.repeat(1 << 20)}`, /1 MiB/],
  ['deep brackets', `allow x ${'['.repeat(33)}`, /more than 32 deep/],
  ['deep definitions', `define d0 user is a\n${chain(300)}\nallow x`, /more than 256 deep/],
  ['includes that double', 'include f0\nallow x', /more than 200000 statements/, doubling],
]) {
  test(`refuses ${what}`, () => {
    assert.throws(() => rules(source, others), { name: 'LaceError', message });
  });
}

for (const [match, facts, message] of [
  ['user pattern "a["', { user: 'a' }, /^core:1:25: bad pattern/],
  ['user exact ${group}', { group: [] }, /is a list/],
  ['user pcre "\\\\h"', {}, /not supported/],
  ['user pcre ^(a+)+$', { user: `${'a'.repeat(60)}b` }, /backtracks too much/],
]) {
  test(`[${match}] is an error, never a verdict`, () => {
    assert.throws(() => holds(match, facts), { name: 'LaceError', message });
  });
}

test('works out each definition once', () => {
  const source = `define d0 user is a\n${chain(200)}\nallow x d200`;
  assert.equal(rules(source).decide({ user: 'a' }).effect, 'allow');
});

test('the trace names the condition that failed, and the facts behind it', () => {
  const { trace, rule } = rules('deny no [user is a] ![ref is b]\nallow yes').decide({
    user: 'a',
    ref: 'b',
  });
  assert.deepEqual([trace[0].failed, trace[0].facts], ['![ref is b]', { ref: 'b' }]);
  assert.deepEqual([trace[1], rule.line], [rule, 2]);
});

test('any text gives a verdict or a located error', () => {
  const pieces = `allow deny define default include core anyof allof user is pattern pcre a ! [ ] " ' \\ ~ % ( \${ } #`;
  const unit = fc.constantFrom(...pieces.split(' ').flatMap((p) => [p, `${p} `]), '\n', '\r');
  const source = fc.oneof(fc.string({ unit, maxLength: 25 }), fc.string({ unit: 'binary' }));
  const located = fc.property(source, (text) => {
    try {
      return ['allow', 'deny'].includes(rules(`allow ${text}`).decide({ user: 'a' }).effect);
    } catch (error) {
      return error instanceof LaceError && error.line >= 1 && error.column >= 1;
    }
  });
  fc.assert(located, { seed: 1, numRuns: 5000 });
});
