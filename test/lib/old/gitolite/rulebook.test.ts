import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { openCheckout, withOracle } from '../../../../lib/old/checkout';
import { collect } from '../../../../lib/old/collect';
import { gitoliteRulebooks } from '../../../../lib/old/gitolite/rulebook';
import { brief, entries, gitolite, GITOLITE_SITE } from '../sites';

const PERMS = { read: 'R', create: 'C', 'fast-forward': 'W', 'force-push': '+', delete: 'D' };
const GROUPS = '@a = ann bob\n@b = @a cy\n@a = dee\n@c = eve fay ma\n@r = one two\n@p = lib/..*';
const ALL = 'repo one two three a.b axb lib/x lib/y\n R = gil';

test('folding changes no verdict: each is what Gitolite says of that very person', async () => {
  const rule = fc
    .tuple(
      fc.constantFrom('R', 'RW', 'RW+', '-', 'RWC', 'RW+D'),
      fc.constantFrom('', '', 'master', 'p/USER/', 'p/ann/', 'refs/tags/v[0-9]', 'dev|rel$'),
      fc.subarray(['ann', 'eve', '@a', '@b', '@c', '@all', '@none'], {
        minLength: 1,
        maxLength: 2,
      }),
    )
    .map(([perm, refex, users]) => ` ${perm} ${refex} = ${users.join(' ')}`);
  const block = fc
    .tuple(
      fc.constantFrom('one', 'two three', '@r', '@p', '@all', 'a.b', 'lib/[x]'),
      fc.array(rule, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', '', '', ' option deny-rules = 1'),
    )
    .map(([names, rules, option]) => [`repo ${names}`, ...rules, option].join('\n'));
  await withOracle((oracle) =>
    fc.assert(
      fc.asyncProperty(fc.array(block, { minLength: 3, maxLength: 5 }), async (blocks) => {
        const { files } = gitolite([GROUPS, ...blocks, ALL].join('\n'));
        const [book] = await gitoliteRulebooks([files], {}, oracle);
        const { people, repositories } = await collect(book);
        const cells = repositories.flatMap(({ name: repository, actions, rows, rowOf }) =>
          people.slice(0, -1).flatMap(({ name: user }, index) =>
            actions.map(({ name, ref = 'any' }, at) => ({
              repository,
              user,
              perm: name === 'fast-forward' && ref.startsWith('refs/tags/') ? '+' : PERMS[name],
              ref: ref.replace('<who>', user),
              ours: rows[rowOf[index]][at],
            })),
          ),
        );
        const answers = await oracle.ask(
          cells.flatMap((cell) => [
            { ...cell, perm: cell.ref === 'any' ? 'R' : 'W', ref: 'any' },
            cell,
          ]),
        );
        cells.forEach(({ ours, ...cell }, index) => {
          const { allowed, rule } = answers[index * 2 + Number(answers[index * 2].allowed)];
          const theirs = [allowed, rule ? `${rule.file}:${rule.line}` : 'fallthru'];
          assert.deepEqual([ours.allowed, ours.decidedBy], theirs, JSON.stringify(cell));
        });
      }),
      { seed: 14, numRuns: 10 },
    ),
  );
});

test('a real conf: deny rules, personal branches, files, the public and wild repositories', async () => {
  const found = await entries(openCheckout(GITOLITE_SITE));
  const where = (holds) => found.filter(holds).map(brief);
  assert.deepEqual(
    where(({ repository, action }) => repository === 'payroll' && action === 'read'),
    ['dev2 read payroll', 'maria read payroll'],
  );
  assert.deepEqual(
    found.find((one) => brief(one) === 'ivy fast-forward refs/heads/topic shop').decidedBy,
    'conf/gitolite.conf:20',
  );
  assert.deepEqual(
    where(
      ({ user, action, repository }) =>
        user === 'ivy' && action === 'force-push' && repository !== 'website',
    ),
    [
      'ivy force-push refs/heads/personal/ivy/fix shop',
      'ivy force-push refs/heads/master scratch/ivy/project',
    ],
  );
  assert.deepEqual(
    where(({ user }) => user === 'anonymous'),
    ['anonymous read website'],
  );
  assert.deepEqual(
    found.filter(({ target }) => target === 'deploy/file').map(({ user }) => user),
    ['dev1', 'dev2', 'maria', 'pat@example.com'],
  );
});

test('a description alone shows a repository to the public', async () => {
  const found = await entries(gitolite('repo a\n RW = ann\n desc = "Hello"\nrepo b\n RW = ann'), {
    user: 'anonymous',
  });
  assert.deepEqual(
    found.map((one) => `${brief(one)} ${one.decidedBy}`),
    ['anonymous read a conf/gitolite.conf:3'],
  );
});
