import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { repositoryFacts, targetGroupFacts } from '../../../lib/gitano/facts';
import { tryMatch } from '../../../lib/gitano/lace/match';
import { parse } from '../../../lib/gitano/lace/parse';
import { kindsOf, VARIABLES } from '../../../lib/gitano/variables';
import { split } from '../../../lib/model/kinds';
import { CannotBeWorkedOut, matches } from '../../../lib/model/pattern';

const matchOf = (text) => parse(`define x ${text}`, 'x').statements[0].test;
const textsOf = (letters, length) =>
  length === 0
    ? ['']
    : [
        '',
        ...textsOf(letters, length - 1).flatMap((text) => [...letters].map((one) => one + text)),
      ];

const COMPARISONS = [
  ...[
    'exact a',
    'exact ab',
    'exact ""',
    '!exact b',
    'prefix a',
    'prefix a/',
    'prefix a-',
    'suffix b',
    'suffix /a',
    'exact ${user}',
    'prefix ${user}/',
    'suffix é',
  ],
  ...[
    '^a+$',
    '^a-b',
    'a?b$',
    '^%l/',
    '"[^a]$"',
    '%-',
    '^.$',
    '^(a)b*$',
    '%W',
    '^$',
    '^${user}.',
  ].map((one) => `pattern ${one}`),
  ...[
    '^(a|bb)$',
    '"(^|/)a"',
    '^a{2}',
    '"\\\\Aa.\\\\z"',
    '(?i)^AB',
    'b$|^a/',
    '"^[[:alpha:]]+\\\\Z"',
    '^.$',
  ].map((one) => `pcre ${one}`),
];
const foldersOf = (path) => path.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/'));

for (const [name, keys, letters, factsOf] of [
  [
    'repository',
    [
      'repository',
      'repository/1',
      'repository/2',
      'repository/3',
      'repository/basename',
      'repository/dirname',
    ],
    'ab/é',
    repositoryFacts,
  ],
  ['group', ['targetgroup', 'targetgroup/prefix', 'targetgroup/suffix'], 'ab-', targetGroupFacts],
  [
    'path',
    ['target_tree', 'treediff/added'],
    'ab/\n',
    (path) => ({ target_tree: foldersOf(path), 'treediff/added': [path] }),
  ],
]) {
  test(`the kinds of ${name} agree with Lace on every short name`, () => {
    const variable = VARIABLES[name];
    const { is, isNot } = variable.names;
    const names = textsOf(letters, letters.length > 3 ? 4 : 5).filter(
      (one) => matches(is, one) && !isNot.some((not) => matches(not, one)),
    );
    const match = fc.oneof(
      {
        weight: 5,
        arbitrary: fc
          .tuple(fc.constantFrom(...keys), fc.constantFrom(...COMPARISONS))
          .map((parts) => parts.join(' ')),
      },
      ...(name === 'path'
        ? []
        : [
            fc
              .tuple(
                fc.constantFrom('group exact', 'group prefix', 'user !exact'),
                fc.constantFrom(...keys),
              )
              .map(([start, key]) => `${start} \${${key}}`),
          ]),
    );
    const person = { user: 'ab', group: ['ba', 'a-b'] };
    fc.assert(
      fc.property(fc.array(match, { minLength: 1, maxLength: 3 }), (texts) => {
        const all = texts.map(matchOf);
        const kinds = kindsOf(variable, all, person);
        const truths = (text) =>
          all.map((one) => tryMatch(one, { ...person, ...factsOf(text) })).join();
        const wanted = new Map(kinds.map((kind) => [kind.matches.join(), truths(kind.example)]));
        const { patterns } = kinds[0].split;
        for (const text of names)
          assert.equal(
            truths(text),
            wanted.get(patterns.map((one) => matches(one, text)).join()),
            JSON.stringify(text),
          );
      }),
      { seed: 20, numRuns: Number(process.env.RUNS ?? 20) },
    );
  });
}

test('what no automaton can say cannot be worked out', () => {
  for (const text of [
    'ref pattern %b()',
    'ref pattern "%f[a]"',
    'ref pattern (a)%1',
    'ref pcre "(a)\\\\1"',
    'ref pcre a(?=b)',
  ])
    assert.throws(() => kindsOf(VARIABLES.ref, [matchOf(text)], {}), CannotBeWorkedOut, text);
});

test('the example of a kind of repository is a name that steps can use, if the kind has one', () => {
  const examples = (pattern) =>
    split(VARIABLES.repository.names, [pattern]).kinds.map(({ example }) => example);
  assert.deepEqual(examples('-notes$'), ['project', 'x-notes']);
  assert.deepEqual(examples('/_old$'), ['project', 'test/_old']);
  assert.deepEqual(examples('^team/.*_old$'), ['project', 'team/x_old']);
});
