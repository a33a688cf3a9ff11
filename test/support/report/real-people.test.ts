import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';

const FEATURES = {
  'features/rules.feature': `Feature: House rules
    Scenario: the books
      Then @temps can't clone finance/*
    Scenario: a table
      Then the policy for finance/* is:
        | who    | clone |
        | @temps | no    |
    Rule: A weak rule
      @review
      Scenario: a weak point
        Then @temps can clone finance/payroll`,
  'features/review.feature': `@review\nFeature: Weak points
    Scenario: another
      Then mallory can clone finance/payroll`,
  'features/mended.feature': `Feature: Mended
    Scenario: the boss
      Then boss can clone gitolite-admin
    @review
    Scenario: a weak point that is gone
      Then mallory can clone gitolite-admin`,
};

test('a page to publish has no doubt and no leak, and keeps its verdict', async (t) => {
  const project = new Project(t, {
    ...FEATURES,
    ...keydir('boss', 'mallory'),
    'conf/gitolite.conf':
      '@temps = mallory\nrepo gitolite-admin\n RW+ = boss\nrepo finance/payroll\n R = mallory\n',
  });
  for (const [paths, verdict] of [
    [[], /The policy does not hold[^]*the books/],
    [['features/mended.feature:2:5'], /The policy could not be proved/],
  ]) {
    const env = { ACL_RULESET: '.', ACL_ACCESS_TABLE: '0' };
    const { status, stdout } = await project.cucumber(paths, env);
    assert.equal(status, 1);
    assert.match(stdout, /mallory/);
    const page = project.read('reports/index.html');
    assert.match(page, verdict);
    assert.doesNotMatch(
      page + project.read('reports/results.json'),
      /mallory|payroll|weak (rule|point that)|a weak/i,
    );
  }
});
