import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDefined, PHRASES } from '../../../support/gherkin/define';
import { nearest } from '../../../support/gherkin/nearest';
import { loadSteps } from '../../rig/steps';

test("the nearest step is a real one, with the writer's names and the same can or can't", async () => {
  await loadSteps();
  for (const [typed, meant] of Object.entries({
    'a user called carl': 'a user carl',
    'admin creates repositry web': 'admin creates repository web',
    "ann can't force push branch main in web": "ann can't force-push branch main in web",
    'ann can read web': 'ann can clone web',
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
    'all users can read all repositories under docs/': 'everyone can clone docs/*',
    'only ann or bob may create tag v* in @libs': 'only ann and bob can create tag v* in @libs',
    'the policy for web is': 'the policy for web is:',
    'the attempt is denied': 'the attempt is refused',
    'response matches welcome': 'response matches "welcome"',
  })) {
    assert.ok(!isDefined(typed) && isDefined(meant), typed);
    assert.equal(nearest(typed, PHRASES), meant);
  }
});
