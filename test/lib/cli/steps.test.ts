import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../../rig/project';

test("steps lists and searches, with the project's own, and needs no server", async (t) => {
  const project = new Project(t, { 'reports/index.html': 'the last run' });
  const found = await project.cli(['steps', 'Force push'], { GITHOST: '127.0.0.1:1' });
  assert.match(
    found.stdout,
    /^Actions.*\n( {2}force-push \{reftype\} \{name\} (as a plain commit )?in \{repository\}\n){2}$/,
  );
  const none = await project.cli(['steps', 'repositry']);
  assert.deepEqual(
    [none.status, none.stdout],
    [1, 'No step has "repositry"; did you mean repository?\n'],
  );
  const { stdout } = await project.cli(['steps', '--glue']);
  for (const part of [
    "Given('the test does {name}'",
    "Given('{person} clones {repository}'",
    "name: 'door', regexp: /ssh|",
  ])
    assert.ok(stdout.includes(part), part);
  assert.equal(project.read('reports/index.html'), 'the last run');
});
