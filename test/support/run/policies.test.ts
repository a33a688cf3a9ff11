import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readPolicy } from '../../../support/run/policies';
import { Project } from '../../rig/project';

test("a policy may have its site's name, if the site gives the rules", () => {
  assert.deepEqual([readPolicy('Team', false), readPolicy('git.acme', true)], ['team', 'git.acme']);
  assert.throws(() => readPolicy('teamm', false), /did you mean team/);
  assert.throws(() => readPolicy('two words', true), /one-word name/);
});

test('a misspelt policy does not quietly leave out the scenarios that are tagged with it', async (t) => {
  const project = new Project(t, {
    'features/a.feature':
      'Feature: A\n Scenario: a\n  * admin can log in\n @team\n Scenario: b\n  * admin can log in\n',
  });
  const { status, output } = await project.cucumber([], {
    ACL_POLICY: 'teamm',
    ACL_RULESET: project.ruleset('team'),
  });
  assert.notEqual(status, 0);
  assert.match(output, /ACL_POLICY is teamm.*did you mean team/);
});

test("a scenario of one's own with a sample policy's tag stops the run, which names the tag", async (t) => {
  const project = new Project(t);
  const ACL_RULESET = project.ruleset('simple');
  for (const [tag, ACL_POLICY, paths] of [
    ['@trusted', 'acme', []],
    ['@team', 'simple', []],
    ['@delegated', undefined, []],
    ['@trusted', undefined, ['features/a.feature']],
  ]) {
    project.write({
      'features/a.feature': `Feature: A\n Scenario: a\n  * admin can log in\n ${tag}\n Scenario: b\n  * admin can't log in\n`,
    });
    const { status, stderr } = await project.cucumber(paths, { ACL_RULESET, ACL_POLICY });
    assert.equal(status, 1, tag);
    assert.match(stderr, new RegExp(`the tag ${tag}`));
  }
});
