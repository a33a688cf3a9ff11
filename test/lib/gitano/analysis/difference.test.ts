import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compareRules } from '../../../../lib/gitano/analysis/difference';
import { lint } from '../../../../lib/gitano/analysis/lint';
import { mutantsOf } from '../../../../lib/gitano/analysis/mutants';
import { applyMutant } from '../../../../lib/model/mutant';
import { unreachableIn } from '../../../../lib/gitano/analysis/unreachable';
import { compileSite } from '../../../../lib/gitano/vocabulary';

const site = (core) => new Map([['rules/core.lace', core]]);
const READ = '[operation is read]';
const WRITE = '[operation is write] [group is a]';
const OWN = 'allow "Own" [ref prefix refs/heads/${user}/]';

test('a difference comes with a request that shows it', () => {
  const { example } = compareRules(
    site(`allow x ${WRITE}\n${OWN}`),
    site(`allow x ${WRITE}\n${OWN.replace('/]', ']')}`),
  );
  assert.deepEqual(
    [example.before, example.after, example.request.ref, example.request.group],
    ['deny', 'allow', 'refs/heads/someone', ['a']],
  );
});

test('leave to rename or restore counts only for someone who may create a repository', () => {
  const admins = `default deny\nallow x [group is admins]\nallow x ${READ}`;
  const ownSpace = 'allow x [operation is createrepo] [repository prefix ${user}/]';
  const isSame = (rules, more) => compareRules(site(rules), site(`${rules}\n${more}`)).equivalent;
  for (const operation of ['renamerepo', 'graveyardrestore']) {
    const more = `allow x [operation is ${operation}] ![repository prefix \${user}/]`;
    assert.deepEqual([isSame(admins, more), isSame(`${admins}\n${ownSpace}`, more)], [true, false]);
  }
});

test('only gains, or only losses, can be asked for', () => {
  const [shut, open] = [site('default deny'), site(`allow x ${READ}`)];
  assert.deepEqual(
    [compareRules(shut, open, 'allow').equivalent, compareRules(shut, open, 'deny').equivalent],
    [false, true],
  );
});

for (const [what, before, after, repositoryRules] of [
  [
    'an allow',
    `default deny\ndeny x ${READ}\ninclude main`,
    'default deny\ninclude main',
    /^allow "[^"]*"$/,
  ],
  [
    'an allowed basic write',
    `default deny\ninclude main\n${OWN}`,
    'default deny\ninclude main',
    /exact write\]$/,
  ],
  [
    "a use of the site's name",
    'default deny\ndefine n user is a\ninclude main',
    'default deny\ndefine n user prefix a\ninclude main',
    /" n\ndeny/,
  ],
  [
    'a default',
    `include main\nallow x ${READ}`,
    `include main\ndeny x [operation is write]\nallow x ${READ}`,
    /^default allow$/,
  ],
]) {
  test(`a difference that only ${what} in a repository's rules brings out is found`, () => {
    assert.match(compareRules(site(before), site(after)).example.repositoryRules, repositoryRules);
  });
}

test('a name that repositories can no longer use is a difference', () => {
  const before = site('default deny\ndefine n user is a\ninclude main');
  assert.equal(
    compareRules(before, site('default deny\ninclude main\ndefine n user is a')).equivalent,
    false,
  );
});

test('a repository that is yet to be created has no settings and no rules', () => {
  const create = '[operation is createrepo]';
  const rest = `default deny\nallow x ${create} [config/public is yes]\ninclude main`;
  assert.ok(compareRules(site(`deny x ${create}\n${rest}`), site(rest)).equivalent);
});

test('matches on one key count together', () => {
  const rules = (...matches) => site(`allow x ${WRITE}\nallow y ${matches.join(' ')}`);
  const tags = '[ref prefix refs/tags/]';
  const { example } = compareRules(
    rules(tags, '[ref pattern %d$]'),
    rules(tags, '[ref pcre "\\\\d$|v\\\\d-rc$"]'),
  );
  assert.match(example.request.ref, /^refs\/tags\/.*v\d-rc$/);
  const never = compileSite(rules('[ref suffix -rc]', '[ref pattern %d$]')).program;
  assert.ok(unreachableIn(never)({ file: 'rules/core.lace', line: 2 }));
});

const MATCHES = [
  'operation is read',
  'operation is write',
  'operation prefix create',
  'user is ann',
  'user not ann',
  'group is a',
  'group !is a',
  'repository prefix a/',
  'repository pattern ^a/?b',
  'ref pattern .',
  'ref suffix /x',
  'ref pcre ^refs/(tags|heads/anna)/',
  'repository pattern b$',
  'ref prefix refs/heads/${user}/',
  'ref is refs/heads/ann/x',
];
const REQUESTS = [
  ['read'],
  ['write'],
  ['createrepo'],
  ...['heads/ann/x', 'heads/anna/x', 'tags/x'].map((ref) => ['createref', `refs/${ref}`]),
].flatMap(([operation, ref]) =>
  ['ann', 'anna'].flatMap((user) =>
    [[], ['a'], ['ab']].flatMap((group) =>
      ['a/b', 'ab', 'c'].map((repository) => ({ operation, ref, user, group, repository })),
    ),
  ),
);

/** The deciding rule as a server would come to it: a ref is asked about only after an allowed write. */
function decision({ decide }, request) {
  const write = request.ref && decide({ ...request, operation: 'write', ref: undefined });
  return write?.effect === 'deny' ? write : decide(request);
}

test('what is proved equivalent or unreachable is so for every request, whatever rules a repository has', () => {
  const match = fc.constantFrom(...MATCHES);
  const condition = fc
    .tuple(
      fc.constantFrom('', '!'),
      fc.oneof({ weight: 4, arbitrary: match.map((one) => `[${one}]`) }, fc.constant('named')),
    )
    .map((parts) => parts.join(''));
  const conditions = (minLength) =>
    fc.array(condition, { minLength, maxLength: 2 }).map((all) => all.join(' '));
  const rule = fc
    .tuple(fc.constantFrom('allow x', 'deny x'), conditions(1))
    .map((parts) => parts.join(' '));
  const rules = (minLength, maxLength) =>
    fc.array(rule, { minLength, maxLength, size: 'max' }).map((all) => all.join('\n'));
  const core = fc
    .tuple(
      fc.constantFrom('default deny', 'default allow', ''),
      match.map((one) => `define named ${one}`),
      rules(0, 2),
      fc.oneof(
        fc.constant(''),
        fc.constant('include main'),
        conditions(1).map((all) => `include main ${all}`),
      ),
      rules(1, 2),
    )
    .map((lines) => lines.join('\n'));
  const owns = [
    '',
    'allow x',
    'allow x [operation is write]',
    ...fc.sample(rules(1, 3), { seed: 2, numRuns: 9 }),
  ];
  const tally = { equivalent: 0, different: 0, unreachable: 0 };

  for (const text of fc.sample(core, { seed: 1, numRuns: 40 })) {
    const tree = site(text);
    const decisions = (rules) =>
      (text.includes('main') ? owns : ['']).flatMap((own) => {
        const compiled = compileSite(rules, new Map([['rules/main.lace', own]]));
        const unmade = compileSite(rules);
        return REQUESTS.map((request) =>
          decision(request.operation === 'createrepo' ? unmade : compiled, request),
        );
      });
    const before = decisions(tree);
    const { program } = compileSite(tree);
    const lines = text
      .split('\n')
      .flatMap((line, n) =>
        /^(allow|deny)/.test(line) ? { file: 'rules/core.lace', line: n + 1 } : [],
      );
    for (const { file, line } of [
      ...lines.filter(unreachableIn(program)),
      ...lint(tree).filter(({ check }) => check === 'unreachable'),
    ]) {
      const isIt = ({ rule }) =>
        rule.file === file && rule.line === line && !rule.text.startsWith('default');
      assert.ok(!before.some(isIt), `line ${line} of\n${text}`);
      tally.unreachable++;
    }
    for (const mutant of mutantsOf(program, tree)) {
      const mutated = site(applyMutant(mutant, tree));
      const { equivalent, example } = compareRules(tree, mutated);
      if (example) tally.different++;
      if (!equivalent) continue;
      assert.ok(
        decisions(mutated).every(({ effect }, n) => effect === before[n].effect),
        `${mutant.edits} in\n${text}`,
      );
      tally.equivalent++;
    }
  }
  assert.ok(
    tally.equivalent > 100 && tally.different > 100 && tally.unreachable > 10,
    JSON.stringify(tally),
  );
});
