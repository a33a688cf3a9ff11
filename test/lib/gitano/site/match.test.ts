import assert from 'node:assert/strict';
import { test } from 'node:test';
import { repositoryFacts, targetGroupFacts } from '../../../../lib/gitano/facts';
import { tryMatch } from '../../../../lib/gitano/lace/match';
import { parse } from '../../../../lib/gitano/lace/parse';
import { outcomeOf } from '../../../../lib/gitano/site/match';
import { namesFor } from '../../../../lib/gitano/site/names';
import { listFact } from '../../../../lib/gitano/site/open-fact';
import { queryFacts } from '../../../../lib/gitano/site/query-facts';
import { split } from '../../../../lib/model/kinds';
import { holds, TRUE } from '../../../../lib/model/logic/formula';
import { accepts, CannotBeWorkedOut } from '../../../../lib/model/logic/language';
import { regex } from '../../../../lib/model/logic/regex';
import { canHold } from '../../../../lib/model/logic/search';
import { open } from '../../../../lib/model/logic/variable';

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

const NAMES = namesFor([]);
const PERSON = { user: 'ab', group: ['ba', 'a-b'] };
const CALLER = { user: PERSON.user, groups: listFact(PERSON.group), source: 'ssh' };

/** When the match holds, in a query that has this in it. */
const formulaOf = (text, query) =>
  outcomeOf(
    matchOf(text),
    queryFacts(CALLER, { operation: 'x', repository: { name: 'x' }, ...query }, [[TRUE, []]]),
  ).holds;

for (const [sort, keys, letters, factsOf, queryOf] of [
  [
    'repository',
    ['', '/1', '/2', '/3', '/basename', '/dirname'].map((part) => `repository${part}`),
    'ab/é',
    repositoryFacts,
    (name) => ({ repository: { name } }),
  ],
  [
    'group',
    ['targetgroup', 'targetgroup/prefix', 'targetgroup/suffix'],
    'ab-',
    targetGroupFacts,
    (targetgroup) => ({ given: { targetgroup } }),
  ],
  [
    'path',
    ['target_tree', 'treediff/added'],
    'ab/\n',
    (path) => ({ target_tree: foldersOf(path), 'treediff/added': [path] }),
    (path) => ({ pushed: { move: 'create', ref: 'refs/heads/x', contents: { added: [path] } } }),
  ],
]) {
  test(`a match on an open ${sort} agrees with Lace on every short name`, () => {
    const variable = open.text('name', NAMES[sort]);
    const legal = textsOf(letters, letters.length > 3 ? 4 : 5).filter((one) =>
      accepts(NAMES[sort].legal, one),
    );
    const texts = keys.flatMap((key) => [
      ...COMPARISONS.map((comparison) => `${key} ${comparison}`),
      ...(sort === 'path' ? [] : ['group exact', 'group prefix', 'user !exact']).map(
        (start) => `${start} \${${key}}`,
      ),
    ]);
    for (const text of texts) {
      const [formula, match] = [formulaOf(text, queryOf(variable)), matchOf(text)];
      const matching = legal.filter((name) => tryMatch(match, { ...PERSON, ...factsOf(name) }));
      assert.deepEqual(
        legal.filter((name) => holds(formula, new Map([[variable, name]]))),
        matching,
        text,
      );
      assert.ok(matching.length === 0 || canHold(formula), text);
    }
  });
}

test('what no automaton can say cannot be worked out', () => {
  const pushed = { move: 'create', ref: open.text('ref', NAMES.ref), contents: {} };
  for (const text of [
    'ref pattern %b()',
    'ref pattern "%f[q]"',
    'ref pattern (a)%1',
    'ref pcre "(a)\\\\1"',
    'ref pcre a(?=b)',
    'user pattern "%f[a]${ref}"',
    'user pattern "[${ref}]"',
    `newsha exact ${'ab'.repeat(20)}`,
  ])
    assert.throws(() => canHold(formulaOf(text, { pushed })), CannotBeWorkedOut, text);
});

test('the example of a kind of repository is a name that steps can use, if the kind has one', () => {
  const examples = (pattern) =>
    split(NAMES.repository, [regex(pattern)]).kinds.map(({ example }) => example);
  assert.deepEqual(examples('-notes$'), ['project', 'x-notes']);
  assert.deepEqual(examples('/_old$'), ['project', 'project/_old']);
  assert.deepEqual(examples('^team/.*_old$'), ['project', 'team/x_old']);
});
