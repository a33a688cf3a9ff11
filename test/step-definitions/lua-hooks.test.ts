// On a sandbox that is served as a live server, so that the steps have only its answers to go by.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../rig/project';
import { startServer } from '../rig/server';

const UPDATE = `local _, repo, ref = ...
log.crit("Ruleset denied action. Sorry.")
if ref:find("frozen") then return false, "Frozen. Rules refused update" end
if ref:find("crash") then os.exit() end`;
const POST_RECEIVE = `local _, repo, updates = ...
if updates["refs/heads/late"] then error("Too late") end
if updates["refs/heads/built"] then http.post("ci.invalid", "/go", "text/plain", repo.name) end`;

test("a hook's refusal, its failure and the rules' refusal never pass for each other", async (t) => {
  const project = new Project(t);
  const ruleset = project.ruleset('simple');
  project.write({
    'ruleset/global-hooks/update.lua': UPDATE,
    'ruleset/global-hooks/post-receive.lua': POST_RECEIVE,
  });
  const { settings } = await startServer(t, ruleset);
  const push = (branch, who = 'admin') => `${who} attempts to create branch ${branch} in web`;
  const brokenRules = 'admin attempts to push these rules to web:\n"""\nnonsense\n"""';
  const cases = [
    [/^$/, push('frozen'), 'a hook refuses the push with "Frozen"'],
    [/^$/, push('crash'), 'a hook fails with "global \'os\'"'],
    [/^$/, push('built'), 'a hook posts "web" to ci.invalid/go'],
    [/^Broken/, "admin can't create branch frozen in web"],
    [/^Broken[^]*update.lua:4/, "admin can't create branch crash in web"],
    [/^Wrong/, push('frozen'), 'a hook refuses the push with "Ruleset denied"'],
    [/^Wrong/, push('frozen'), 'the push is declined as broken'],
    [/^Broken/, push('crash'), 'a hook refuses the push with ""'],
    [/^Broken/, push('crash'), 'the push is declined as broken'],
    [/^Wrong/, brokenRules, 'a hook refuses the push with ""'],
    [/^Wrong/, 'a user ann', push('frozen', 'ann'), 'a hook refuses the push with ""'],
    [/^Wrong/, push('built'), 'a hook posts "web" to ci.invalid/other'],
    [/^Wrong/, push('built'), 'no hook posts anything'],
    [/^Broken[^]*Too late/, 'admin creates branch late in web', 'no hook posts anything'],
    [/^Broken[^]*after a push/, 'admin can start a push to web', 'no hook posts anything'],
  ];
  const { failures } = await project.run(
    cases.map(([, ...steps]) => ['admin creates repository web', ...steps]),
    settings,
  );
  assert.equal(failures.length, cases.length);
  cases.forEach(([expected, ...steps], index) => {
    const { step = steps.at(-1), message = '' } = failures[index] ?? {};
    assert.match(message, expected, `${steps}: ${message}`);
    assert.ok(steps.at(-1).startsWith(step), `${steps}: ${step}`);
  });
});

test('a hook that may refuse proves "can" only of the refs that were tried', async (t) => {
  const project = new Project(t);
  const env = { ACL_RULESET: project.ruleset('simple') };
  const claim = (refs) => ['a repository web', `admin can create ${refs} in web`];
  project.write({ 'ruleset/global-hooks/update.lua': UPDATE });
  await project.check(
    [
      [
        claim('any branch'),
        /^Broken[^]*may refuse others[^]*harmless" to global-hooks\/update.lua/,
      ],
      [claim('branch a and b')],
    ],
    env,
  );
  project.write({ 'ruleset/global-hooks/update.lua': `-- gitano-acl: harmless\r\n${UPDATE}` });
  await project.check([[claim('any branch')]], env);
});
