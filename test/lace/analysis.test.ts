import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compareRules } from '../../lace/analysis/difference';
import { lint } from '../../lace/analysis/lint';
import { applyMutant, mutantsOf } from '../../lace/analysis/mutants';
import { compileSite } from '../../lace/gitano';
import { readCheckout } from '../../sandbox/gitano/checkout';
import { POLICIES, shipped } from '../../support/run/policies';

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

test('mutants of each kind', () => {
  const tree = site('define a ref prefix x/\nallow r a !a\ndeny s');
  const mutants = mutantsOf(compileSite(tree).program, tree).map(
    (mutant) => `${mutant.kind}: ${applyMutant(mutant, tree).replaceAll('\n', '; ')}`,
  );
  for (const expected of [
    'widen match: define a ref prefix x; allow r a !a; deny s',
    'narrow match: define a ref exact x/; allow r a !a; deny s',
    'flip verdict: define a ref prefix x/; deny r a !a; deny s',
    'drop condition: define a ref prefix x/; allow r !a; deny s',
    'negate condition: define a ref prefix x/; allow r a a; deny s',
    'drop rule: define a ref prefix x/; deny s',
    'swap neighbours: define a ref prefix x/; deny s; allow r a !a',
  ]) {
    assert.ok(mutants.includes(expected), expected);
  }
});

test('a difference comes with a request that shows it', () => {
  const { example } = compareRules(
    site(`allow x ${WRITE}\nallow x [ref prefix refs/heads/\${user}/]`),
    site(`allow x ${WRITE}\nallow x [ref prefix refs/heads/\${user}]`),
  );
  assert.deepEqual(
    [example.before, example.after, example.request.ref, example.request.group],
    ['deny', 'allow', 'refs/heads/someone', ['a']],
  );
});

test("a deny that only a repository's own rules could get past is not needless", () => {
  const { equivalent, example } = compareRules(
    site(`default deny\ndeny x ${READ}\ninclude main`),
    site('default deny\ninclude main'),
  );
  assert.deepEqual([equivalent, example.repositoryRules], [false, 'allow "by the repository"']);
});

test('what is proved equivalent or unreachable is so for every request tried', () => {
  const matches = [
    'operation is read',
    'operation prefix create',
    'user is ann',
    'user prefix an',
    'user not ann',
    'group is a',
    'group prefix a',
    'group !is a',
    'repository prefix a/',
    'repository is a/b',
    'repository suffix /b',
    'repository pattern ^a/?b',
    'ref prefix refs/heads/',
    'ref prefix refs/heads/${user}/',
    'ref is refs/heads/ann/x',
  ];
  const condition = fc
    .tuple(fc.constantFrom('', '!'), fc.constantFrom(...matches))
    .map(([not, match]) => `${not}[${match}]`);
  const rule = fc
    .tuple(fc.constantFrom('allow', 'deny'), fc.array(condition, { minLength: 1, maxLength: 2 }))
    .map(([effect, conditions]) => `${effect} x ${conditions.join(' ')}`);
  const requests = [undefined, 'refs/heads/ann/x', 'refs/heads/anna/x', 'refs/tags/x'].flatMap(
    (ref) =>
      (ref ? ['createref', 'deleteref'] : ['read', 'createrepo']).flatMap((operation) =>
        ['ann', 'anna', 'bob'].flatMap((user) =>
          [[], ['a'], ['ab'], ['a', 'b']].flatMap((group) =>
            ['a/b', 'a/bc', 'ab', 'c/b'].map((repository) => ({
              ref,
              operation,
              user,
              group,
              repository,
            })),
          ),
        ),
      ),
  );
  let proofs = 0;
  for (const rules of fc.sample(fc.array(rule, { minLength: 2, maxLength: 4, size: 'max' }), {
    seed: 1,
    numRuns: 40,
  })) {
    const tree = site(['default deny', ...rules, `allow x ${WRITE}`].join('\n'));
    const { decide } = compileSite(tree);
    const decisions = requests.map(decide);
    const neverAsked = requests.map(
      (request) =>
        request.ref && decide({ ...request, operation: 'write', ref: undefined }).effect === 'deny',
    );
    for (const { line } of lint(tree).filter(({ check }) => check === 'unreachable')) {
      assert.ok(!decisions.some(({ rule }) => rule.line === line), `${rules} line ${line}`);
    }
    for (const mutant of mutantsOf(compileSite(tree).program, tree)) {
      const mutated = site(applyMutant(mutant, tree));
      if (!compareRules(tree, mutated).equivalent) continue;
      const changed = compileSite(mutated);
      assert.ok(
        requests.every(
          (request, n) => neverAsked[n] || changed.decide(request).effect === decisions[n].effect,
        ),
        `${rules} ${mutant.edits}`,
      );
      proofs++;
    }
  }
  assert.ok(proofs > 100);
});
