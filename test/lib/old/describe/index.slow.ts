import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CLI, Project, ROOT } from '../../../rig/project';

test('after init in a checkout the features pass unedited, under its name, and notice a new hole', async (t) => {
  const project = new Project(t);
  const cwd = project.ruleset('simple');
  const { status, output } = await project.node(['--', CLI, 'init'], {}, { cwd });
  assert.equal(status, 0, output);
  // The package is not installed here.
  const config = project
    .read('ruleset/cucumber.cjs')
    .replace('gitano-acl/config', `${ROOT}/support/config`);
  project.write({
    'ruleset/cucumber.cjs': `require('${ROOT}/support/typescript.cjs');\n${config}`,
  });

  const green = await project.cucumber([], {}, { cwd });
  assert.equal(green.status, 0, green.output);
  assert.match(green.output, /Testing the a-site-with-the-simple-policy policy/);

  const core = 'ruleset/rules/core.lace';
  const hole = 'allow "A hole" [operation exact deleteref] [ref prefix refs/tags/]';
  project.write({ [core]: `${hole}\n${project.read(core)}` });
  const red = await project.cucumber(['--name', 'can push', '--fail-fast'], {}, { cwd });
  assert.match(red.output, /delete tag nightly: allowed by rules\/core.lace:1/);
});
