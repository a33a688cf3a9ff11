import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withRulebook } from '../../../../lib/cli/rulebook';
import { applyMutant } from '../../../../lib/gitano/analysis/mutants';
import { Oracle } from '../../../../lib/gitolite/engine/oracle';
import { feature, Project, ROOT } from '../../../rig/project';

const REFS =
  'heads/master heads/master2 heads/u/ann/x heads/u/bob/x heads/u/annx heads/z tags/v1 tags/v1.1 tags/z'.split(
    ' ',
  );
const USERS = ['ann', 'bob', 'zed'];
const QUESTIONS = ['web', 'shop'].flatMap((repository) =>
  USERS.flatMap((user) =>
    [
      ['R', 'any'],
      ['W', 'any'],
      ...REFS.flatMap((ref) =>
        ['C', '+', 'D', ...(ref[0] === 'h' ? 'W' : '')].map((perm) => [perm, `refs/${ref}`]),
      ),
    ].map(([perm, ref]) => ({ repository, user, perm, ref })),
  ),
);

test('what is called equivalent or unreachable is so for every question put to Gitolite', async (t) => {
  const oracle = new Oracle();
  t.after(oracle.stop);
  /** A push ends at the first check that refuses it. */
  async function verdicts(files) {
    await oracle.compile(files);
    let start;
    return (await oracle.ask(QUESTIONS)).map((verdict, n) => {
      if (QUESTIONS[n].ref === 'any') return (start = verdict);
      return start.allowed ? verdict : start;
    });
  }
  const rule = fc
    .tuple(
      fc.constantFrom('-', '-', 'R', 'RW', 'RW+', 'RWC'),
      fc.constantFrom('', '', 'master', 'master$', 'u/USER/', 'refs/tags/v[0-9]'),
      fc.constantFrom('= ann', '= @devs', '= @all', '= bob @devs'),
    )
    .map((words) => words.join(' '));
  const tally = { equivalent: 0, different: 0, unreachable: 0 };
  for (const [n, [a, b, c, d]] of fc
    .sample(fc.tuple(rule, rule, rule, rule), { seed: 1, numRuns: 2 })
    .entries()) {
    const conf = `@devs = ann bob\nrepo web shop\n${a}\n${b}\nrepo web\n${c}\n${d}\noption deny-rules = ${n % 2}`;
    await withRulebook(new Project(t, { 'conf/gitolite.conf': conf }).folder, async (rulebook) => {
      const before = await verdicts(rulebook.tree);
      for (const { line } of await rulebook.unreachable(await rulebook.rules())) {
        assert.ok(!before.some(({ rule }) => rule?.line === line), `line ${line} of\n${conf}`);
        tally.unreachable++;
      }
      for (const mutant of rulebook.mutants(false)) {
        const changed = new Map([[mutant.file, applyMutant(mutant, rulebook.tree)]]);
        const { equivalence } = await rulebook.compare(mutant, changed);
        tally[equivalence ? 'equivalent' : 'different']++;
        if (!equivalence) continue;
        assert.ok(
          (await verdicts(changed)).every(({ allowed }, at) => allowed === before[at].allowed),
          `${mutant.edits} in\n${conf}`,
        );
      }
    });
  }
  assert.ok(
    tally.equivalent > 10 && tally.different > 10 && tally.unreachable > 0,
    JSON.stringify(tally),
  );
});

test('explain follows paths, roles, groups and the public', () =>
  withRulebook(`${ROOT}/test/fixtures/gitolite-admin`, async ({ explain }) => {
    const push = {
      user: 'ivy',
      operation: 'updaterefff',
      repository: 'website',
      ref: 'refs/heads/topic',
    };
    const wild = { user: 'dev2', operation: 'read', repository: 'scratch/ivy/a' };
    for (const [request, verdict, note = /^$/] of [
      [push, /^allowed/, /Assumed that what the push holds gets past conf\/gitolite.conf:\d+/],
      [{ ...push, path: ['deploy/a'] }, /^denied by .* VREF\/NAME\/deploy/],
      [{ ...push, repository: 'payroll' }, /^denied/, /never asked about refs\/heads\/topic/],
      [
        { ...push, repository: 'shop', user: 'zed', group: ['interns'] },
        /^allowed .* @staff/,
        /no user zed/,
      ],
      [wild, /^denied/, /made by ivy, and that dev2 has no role/],
      [{ ...wild, role: ['READERS'] }, /^allowed .* READERS/, /has READERS/],
      [{ ...wild, operation: 'createrepo', user: 'ivy' }, /^allowed .* C = @staff/],
      [
        { ...wild, user: 'anonymous', repository: 'website' },
        /^allowed .* daemon/,
        /git:\/\/ is open/,
      ],
      [{ ...push, user: 'anonymous' }, /^denied, as the public can only read/],
    ]) {
      const explanation = await explain(request);
      assert.match(explanation.verdict, verdict);
      assert.match(explanation.notes.join(), note);
    }
    assert.throws(() => explain({ ...push, operation: 'reed' }), /did you mean read/);
  }));

test('mutate knows a harmless swap where a wild repository is public', async (t) => {
  const project = new Project(t, {
    'conf/gitolite.conf': 'repo pub/..*\n C = ann\n R = daemon\n',
    'a.feature': feature(['ann creates repository pub/a', 'anonymous can clone pub/a using git']),
  });
  const { stdout } = await project.cli(['mutate', '--json', '--ruleset', '.', 'a.feature']);
  const swap = JSON.parse(stdout).mutants.find(({ kind }) => kind === 'swap neighbours');
  assert.equal(swap.status, 'equivalent');
});

test('mutate tries a VREF that a mutant gives to somebody new', async (t) => {
  const project = new Project(t, {
    'conf/gitolite.conf': 'repo web\n RW = ann bob\n - VREF/NAME/ = bob\n',
    'a.feature': feature(['ann clones web', 'ann makes change to x in web', 'ann pushes x in web']),
  });
  const { stdout } = await project.cli(['mutate', '--json', '--ruleset', '.', 'a.feature']);
  const widened = JSON.parse(stdout).mutants.find(({ diff }) => /VREF.* = @all/.test(diff));
  assert.equal(widened.status, 'killed');
});
