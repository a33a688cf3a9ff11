// What the search finds between two versions of a Gitano site, and what it proves.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { lint } from '../../../../lib/gitano/analysis/lint';
import { mutantsOf } from '../../../../lib/gitano/analysis/mutants';
import { GitanoSite } from '../../../../lib/gitano/site';
import { ownFiles } from '../../../../lib/gitano/site/own-rules';
import { compileSite } from '../../../../lib/gitano/vocabulary';
import { areProvedSame, differences, firstDifference } from '../../../../lib/model/differences';
import { applyMutant } from '../../../../lib/model/mutant';
import { gitanoFiles } from '../../../rig/gitano';

const site = (core, more = {}) => new Map([['rules/core.lace', core], ...Object.entries(more)]);
const NO_AS = 'deny as [as_user !exact ""]';
const READ = '[operation is read]';
const WRITE = '[operation is write] [group is a]';
const OWN = 'allow "Own" [ref prefix refs/heads/${user}/]';

const opened = (version) => new GitanoSite(typeof version === 'string' ? site(version) : version);
const compared = (before, after) => firstDifference(opened(before), opened(after));
const areSame = async (before, after) => areProvedSame(await compared(before, after));

/** The newer version's case, for the first difference. */
const exampleOf = async (before, after) => (await compared(before, after)).witnesses[0].after;

test('a difference comes with a request that shows it', async () => {
  const {
    verdict,
    steps: [{ person, request }],
  } = await exampleOf(`allow x ${WRITE}\n${OWN}`, `allow x ${WRITE}\n${OWN.replace('/]', ']')}`);
  assert.deepEqual(
    [verdict.allowed, request.ref, person.groups],
    [true, `refs/heads/${person.name}`, ['a']],
  );
});

test('leave to rename or restore counts only for someone who may create a repository', async () => {
  const admins = `default deny\nallow x [group is admins]\nallow x ${READ}`;
  const ownSpace = 'allow x [operation is createrepo] [repository prefix ${user}/]';
  const isSame = (rules, more) => areSame(rules, `${rules}\n${more}`);
  for (const operation of ['renamerepo', 'graveyardrestore']) {
    const more = `allow x [operation is ${operation}] ![repository prefix \${user}/]`;
    assert.deepEqual(
      [await isSame(admins, more), await isSame(`${admins}\n${ownSpace}`, more)],
      [true, false],
    );
  }
});

const MAKING = 'default deny\nallow c [operation is createrepo]\ninclude main';
const withTeam = (rule) => site(MAKING, { 'rules/team.lace': rule });
const withAnnIn = (groups) =>
  gitanoFiles('allow c [operation is createrepo]\ninclude main', { ann: groups, bob: ['sales'] });

for (const [what, before, after, rules] of [
  [
    'an allow',
    `default deny\ndeny x ${READ}\ninclude main`,
    'default deny\ninclude main',
    /exact read\]\n$/,
  ],
  [
    'an allowed basic write',
    `default deny\ninclude main\n${OWN}`,
    'default deny\ninclude main',
    /exact write\]\n$/,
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
    /^default allow/,
  ],
  [
    "an include of the site's file",
    withTeam(`allow x ${READ} [group is a]`),
    withTeam(`allow x ${READ}`),
    /include global:team/,
  ],
  [
    'an include that looks at a setting',
    withTeam('allow x [config/team is a]'),
    withTeam('allow x [config/team is b]'),
    /include global:team/,
  ],
  [
    'a name from an include',
    withTeam('define n user is aa'),
    withTeam('define n user is bb'),
    /team\nallow "[^"]*" n/,
  ],
  ['the name of a group', withAnnIn([]), withAnnIn(['sales']), /group exact "sales"/],
]) {
  test(`a difference that only ${what} in a repository's rules brings out is found`, async () => {
    const { witnesses } = await differences(opened(before), opened(after));
    const texts = witnesses
      .flatMap((one) => one.after.steps)
      .map(({ repository }) =>
        ownFiles(repository, opened(after).checkout.rules)?.get('rules/main.lace'),
      );
    assert.ok(
      texts.some((text) => rules.test(text)),
      texts.join(),
    );
  });
}

test('what no own rules can stand for is named as not compared', async () => {
  const named = `define n user is a\n${MAKING}`;
  for (const [before, after, sentence] of [
    [named, `${MAKING}\ndefine n user is a`, /^n is no longer defined as it was/],
    [MAKING, named, /^n is now defined/],
    [withTeam('allow x mine'), withTeam('deny x mine'), /^rules\/team.lace changed/],
    [withTeam('allow x'), MAKING, /^rules\/team.lace changed/],
    [
      `include main\nallow x ${READ}`,
      `default deny\ninclude main\nallow x ${READ}`,
      /now sets a default/,
    ],
    [
      MAKING,
      site(MAKING, { 'global-hooks/update.lua': 'return false' }),
      /^global-hooks\/update.lua changed.$/,
    ],
    [MAKING, site(MAKING, { 'site.conf': 'use_htpasswd "yes"' }), /^site.conf changed.$/],
  ])
    assert.match(opened(after).unread(opened(before)).uncompared.join(), sentence);
  assert.ok(await areSame(withTeam('allow x'), withTeam('# A comment\nallow x')));
  assert.ok(await areSame(MAKING, withTeam('allow x')));
  assert.ok(await areSame('default deny', 'default deny\ndefine n user is a'));
});

test('a repository that is yet to be created has no settings and no rules', async () => {
  const create = '[operation is createrepo]';
  const rest = `default deny\nallow x ${create} [config/public is yes]\ninclude main`;
  assert.ok(await areSame(`deny x ${create}\n${rest}`, rest));
});

test('matches on one key count together', async () => {
  const rules = (...matches) => `allow x ${WRITE}\nallow y ${matches.join(' ')}`;
  const tags = '[ref prefix refs/tags/]';
  const { steps } = await exampleOf(
    rules(tags, '[ref pattern %d$]'),
    rules(tags, '[ref pcre "\\\\d$|v\\\\d-rc$"]'),
  );
  assert.match(steps[0].request.ref, /^refs\/tags\/.*v\d-rc$/);
  const never = lint(site(rules('[ref suffix -rc]', '[ref pattern %d$]')));
  assert.ok(never.some(({ check, line }) => check === 'unreachable' && line === 2));
});

test('a harmless edit is proved harmless', async () => {
  const push = `${NO_AS}\nallow w [operation exact write]`;
  for (const [before, after] of [
    ['allow a [ref prefix refs/heads/]', 'allow a [ref pattern ^refs/heads/.]'],
    [
      'allow a [ref pcre ^refs/(heads|tags)/]',
      'allow a [ref prefix refs/tags/]\nallow b [ref prefix refs/heads/]',
    ],
    [
      'deny a [ref suffix -rc]\nallow b [ref pattern %d$]',
      'allow b [ref pattern %d$]\ndeny a [ref suffix -rc]',
    ],
    [
      `allow a ${READ} [repository/1 exact team]`,
      `allow a ${READ} [anyof [repository exact team] [repository prefix team/]]`,
    ],
  ])
    assert.ok(
      await areSame(`default deny\n${push}\n${before}`, `default deny\n${push}\n${after}`),
      after,
    );
});

test('a new user or an empty group takes nothing from an administrator, and the group gives nothing', async () => {
  const files = gitanoFiles(
    `${NO_AS} ![as_group is gitano-admin]\nallow a [group is gitano-admin]\nallow w [operation is whoami]`,
    { root: ['gitano-admin'] },
  );
  const adding = (path) => differences(opened(files), opened(new Map(files).set(path, '')));
  assert.ok(areProvedSame(await adding('groups/new.conf')));
  assert.ok(
    (await adding('users/bob/user.conf')).witnesses.every(({ after }) => after.verdict.allowed),
  );
});

test('a change that no one person or repository of today shows is found', async () => {
  const shut = `default deny\n${NO_AS}`;
  const inTwo = await exampleOf(
    shut,
    `${shut}\nallow r [operation exact destroyrepo] [group exact aa] [group exact bb]`,
  );
  assert.deepEqual(
    [inTwo.question.action.name, inTwo.question.person.groups],
    ['remove-repository', ['aa', 'bb']],
  );

  const push = `${shut}\nallow w [operation exact write]\nallow f [operation exact updaterefff]`;
  const unsigned = await exampleOf(`${push} [newsigned exact yes]`, push);
  assert.deepEqual(
    [unsigned.verdict.allowed, unsigned.steps[0].request.name],
    [true, 'fast-forward'],
  );

  const team = (ann) =>
    gitanoFiles(`${NO_AS}\nallow r ${READ} [group exact \${config/readers}]`, {
      ann,
      bob: ['sales'],
    });
  const { person, repository } = (await exampleOf(team([]), team(['sales']))).question;
  assert.deepEqual([person.name, repository.settings.readers], ['ann', ['sales']]);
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

test('what is proved equivalent or unreachable is so for every request, whatever rules a repository has', async () => {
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

  for (const text of fc.sample(core, { seed: 1, numRuns: Number(process.env.RUNS ?? 10) })) {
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
    for (const { file, line } of lint(tree).filter(({ check }) => check === 'unreachable')) {
      const isIt = ({ rule }) =>
        rule.file === file && rule.line === line && !rule.text.startsWith('default');
      assert.ok(!before.some(isIt), `line ${line} of\n${text}`);
      tally.unreachable++;
    }
    const original = new GitanoSite(tree);
    for (const mutant of mutantsOf(program, tree).filter((_, at) => at % 4 === 0)) {
      const mutated = site(applyMutant(mutant, tree));
      const found = await firstDifference(original, opened(mutated));
      tally.different += found.witnesses.length;
      if (!areProvedSame(found)) continue;
      assert.ok(
        decisions(mutated).every(({ effect }, n) => effect === before[n].effect),
        `${mutant.edits} in\n${text}`,
      );
      tally.equivalent++;
    }
  }
  assert.ok(
    tally.equivalent > 10 && tally.different > 10 && tally.unreachable > 2,
    JSON.stringify(tally),
  );
});
