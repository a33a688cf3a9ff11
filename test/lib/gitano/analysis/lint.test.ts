import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lint } from '../../../../lib/gitano/analysis/lint';
import { readCheckout } from '../../../../lib/gitano/sandbox/checkout';
import { POLICIES, shipped } from '../../../../support/run/policies';

const site = (core, others = {}) =>
  new Map(Object.entries({ core, ...others }).map(([name, text]) => [`rules/${name}.lace`, text]));
const READ = '[operation is read]';
const WRITE = '[operation is write] [group is a]';

for (const [rules, expected, others] of [
  [`allow x nope ${READ}\nalow y\ndeny z [user exact]`, ['1 compile', '2 compile', '3 compile']],
  [`deny x\nallow y ${READ}`, ['2 unreachable']],
  [
    `allow x [anyof ${READ} [group is a]] ![ref prefix refs/gitano/] ![operation is write]\ndeny y ${READ} [user is b]\ndefault deny`,
    ['1 ref-on-basic', '2 unreachable'],
  ],
  [`deny x [repository prefix a/]\nallow y ${READ} [repository prefix a/b/]`, ['2 unreachable']],
  [`deny x [repository prefix a/b/]\nallow y ${READ} [repository prefix a/]`, []],
  [`allow x ${READ} [operation is whoami]`, ['1 unreachable']],
  [
    `allow x ${READ} [targetgroup is a]\nallow x [operation is groupadd] [targetgroup is a]`,
    ['1 unreachable'],
  ],
  [`define a user is a\nallow x ${READ}`, ['1 unused']],
  [`allow x ${READ}`, ['1 unused'], { forgotten: '' }],
  [
    `allow x ${READ} [usr is a]\nallow y ${READ} [user is \${owna}]`,
    ['1 unknown-key', '2 unknown-key'],
  ],
  ['allow x [operation is reed]', ['1 unknown-operation']],
  [`allow x ${WRITE} [ref is refs/heads/master]`, ['1 ref-on-basic']],
  [`default deny\ndeny x ![ref prefix refs/heads/]`, ['2 ref-on-basic']],
  ['allow x [ref prefix refs/heads/${user}]', ['1 user-prefix']],
  ['allow x [operation is write]', ['1 anonymous-write']],
  ['allow x [operation is write] [user is gitano/anonymous]', []],
  ['allow x [operation is write] [config/project/owner is ${user}]', []],
  ['allow x [operation is createref] [group is a]', ['1 admin-ref']],
  ['allow x [operation is createref] [ref is refs/gitano/admin]', []],
  ['allow x [ref pattern ^refs/heads/${user}/]', []],
  [`deny x ${READ}`, ['1 anonymous-write', '1 admin-ref']],
  ['allow x [operation read]', ['1 old-dialect']],
  [`allow x ${READ} [user pattern "["]`, ['1 run-time-error']],
  [
    `include global:a ${WRITE}\nallow x ${READ} b`,
    ['2 run-time-error'],
    { a: 'define b user is b' },
  ],
  [`allow x ${READ} [user is \u201Cann\u201D]`, ['1 odd-character']],
  [`allow x ${READ} [repository prefix "a/\u00A0"]`, ['1 odd-character']],
  [`allow x ${READ} [group is "a "]`, ['1 odd-character']],
  [`allow "x"\u00A0nobody ${READ}`, ['1 odd-character']],
  [`allow "Ann\u2019s\u00A0own" ${READ} [repository prefix caf\u00E9/]`, []],
  [`allow x ${READ} [repository is a.git]`, ['1 unknown-value']],
  ['allow x [ref prefix refs/tags/] [newtype is annotated]', ['1 unknown-value']],
  [`default deny\ndeny "x ${READ}`, ['2 unclosed']],
]) {
  test(`lint: ${JSON.stringify(rules)}`, () => {
    assert.deepEqual(
      lint(site(rules, others)).map(({ line, check }) => `${line} ${check}`),
      expected,
    );
  });
}

test('lint is silent on our own rulesets', () => {
  for (const policy of POLICIES)
    assert.deepEqual(lint(readCheckout(shipped('rulesets', policy))), [], policy);
});

test('lint holds a rule in a file that is included twice to be reached by either', () => {
  const core = `default deny\ndeny x ${READ} [user is a]\ninclude global:b [user is a]\ninclude global:b`;
  assert.deepEqual(lint(site(core, { b: `allow x ${READ}` })), []);
});

test('lint sees through rules that share one long list', () => {
  const names = Array.from({ length: 800 }, (_, n) => `u${n}`);
  const rules = [
    `define some anyof ${names.map((name) => `[user is ${name}]`).join(' ')}`,
    ...names.map((name) => `allow x ${READ} some [repository is ${name}]`),
    `allow x ${READ} [repository is u799] some [group is a]`,
  ];
  assert.deepEqual(
    lint(site(rules.join('\n'))).map(({ line, check }) => `${line} ${check}`),
    ['802 unreachable'],
  );
});

test('files that each include the next twice give one finding', () => {
  const files = Array.from({ length: 31 }, (_, n) => [
    `f${n}`,
    `include global:f${n + 1}\n`.repeat(n < 30 ? 2 : 0),
  ]);
  const found = lint(site('default deny\ninclude global:f0', Object.fromEntries(files)));
  assert.equal(found.length, 1);
  assert.match(found[0].message, /more than 200000 statements/);
});
