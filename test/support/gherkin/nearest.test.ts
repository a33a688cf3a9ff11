import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DECLARATIONS, isDefined } from '../../../support/gherkin/define';
import { hintFor } from '../../../support/gherkin/nearest';
import { Project } from '../../rig/project';
import { loadSteps } from '../../rig/steps';

test("the nearest step is a real one, with the writer's names and the same can or can't", async () => {
  await loadSteps();
  for (const [typed, meant] of Object.entries({
    'a user called carl': 'a user carl',
    'admin creates repositry web': 'admin creates repository web',
    "ann can't force push branch main in web": "ann can't force-push branch main in web",
    'ann can access web': 'ann can read web',
    'ann can clone web over https': 'ann can clone web over http',
    'ann cant clone the repository web.': "ann can't clone web",
    'ann may not delete repo web': "ann can't remove repository web",
    'ann is not allowed to clone web': "ann can't clone web",
    'ann is unable to clone web': "ann can't clone web",
    "ann shouldn't be able to clone web": "ann can't clone web",
    'ann Can Clone web': 'ann can clone web',
    'ann is a member of group devs': 'ann is in group devs',
    "members of contractors can't clone finance/*": "@contractors can't clone finance/*",
    "@bots can't clone all repositories": "@bots can't clone any repository",
    'nobody but @ops can force-push all branches in every repo':
      'no one except @ops can force-push any branch in any repository',
    'all users can read all repositories under docs/': 'everyone can read docs/*',
    'only ann or bob may create tag v* in @libs': 'only ann and bob can create tag v* in @libs',
    'the policy for web is': 'the policy for web is:',
    'the attempt is denied': 'the attempt is refused',
    'response matches welcome': 'response matches "welcome"',
  })) {
    assert.ok(!isDefined(typed) && isDefined(meant), typed);
    assert.equal(hintFor(typed, [...DECLARATIONS.keys()]), `; did you mean "${meant}"?`);
  }
});

test('a claim with an unknown verb is offered actions, and no step of another sense', async () => {
  await loadSteps();
  assert.match(
    hintFor("ann can't tamper with web", [...DECLARATIONS.keys()]),
    /^, as no action is like that\. The nearest are ".+", ".+" and ".+"\./,
  );
});

test("a Gitolite site is offered none of Gitano's steps", async (t) => {
  const project = new Project(t, { 'site/conf/gitolite.conf': 'repo web\n R = ann\n' });
  const env = { ACL_RULESET: project.path('site') };
  const { output } = await project.run(["ann can't configur web"], env);
  assert.match(output, /no action is like that/);
  const [own, all] = [await project.cli(['steps'], env), await project.cli(['steps'])];
  assert.match(own.stdout, /give \{user\} the role/);
  for (const gitanos of [/graveyard/, /the mail mentions/, /admin ref/]) {
    assert.doesNotMatch(own.stdout, gitanos);
    assert.match(all.stdout, gitanos);
  }
});
