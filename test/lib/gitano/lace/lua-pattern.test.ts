import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { luaMatches } from '../../../../lib/gitano/lace/lua-pattern';
import { PatternError } from '../../../../lib/gitano/lace/lua-pattern-syntax';

const LUA = `
for line in io.lines() do
  local text, pattern = line:match("^(.-)\\t(.*)$")
  local ok, found = pcall(string.match, text, pattern)
  print(ok and tostring(found ~= nil) or "error")
end`;

function ours(text, pattern) {
  try {
    return String(luaMatches(text, pattern));
  } catch (error) {
    if (error instanceof PatternError) return 'error';
    throw error;
  }
}

test('agrees with real Lua 5.1, errors included', () => {
  const pieces = [
    ...'ab1/-.^$*+?()[]%é',
    '%a',
    '%D',
    '%w',
    '%p',
    '%1',
    '%b()',
    '%f[%w]',
    '[^a]',
    '[a-c]',
  ];
  const text = fc.string({ unit: fc.constantFrom(...'aab1/-()]é '), maxLength: 8 });
  const pattern = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });
  const samples = fc.sample(fc.tuple(text, pattern), { seed: 1, numRuns: 30_000 });
  const input = samples.map((sample) => `${sample.join('\t')}\n`).join('');
  const answers = execFileSync('lua5.1', ['-e', LUA], { input, encoding: 'utf8' }).split('\n');
  samples.forEach(([text, pattern], index) => {
    assert.equal(ours(text, pattern), answers[index], JSON.stringify({ text, pattern }));
  });
});

test('gives up on a pattern that would backtrack for ever', () => {
  assert.throws(() => luaMatches('a'.repeat(60), `${'a*'.repeat(30)}b`), /backtracks too much/);
});
