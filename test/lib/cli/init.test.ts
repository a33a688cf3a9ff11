import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { CLI, Project } from '../../rig/project';

test('init overwrites nothing, and in a checkout uses the rules that it finds', async (t) => {
  const project = new Project(t, {
    'features/common/users.feature': 'mine',
    'rules/core.lace': 'mine too',
    'cucumber.cjs': 'and this',
  });
  const { status, stdout, stderr } = await project.cli(['init', '--policy', 'team']);
  assert.equal(status, 0);
  assert.match(stdout, /kept {2}features\/common\/users.feature\nwrote features\/team\//);
  assert.match(stderr, /cucumber.cjs does not load gitano-acl[^]*policy: 'team', ruleset: '\.'/);
  assert.deepEqual(
    ['features/common/users.feature', 'rules/core.lace', 'cucumber.cjs'].map(project.read),
    ['mine', 'mine too', 'and this'],
  );
  assert.ok(!existsSync(project.path('ruleset')));
});

const initIn = (project, folder) =>
  project.node(['--', CLI, 'init'], {}, { cwd: project.path(folder) });

test("in a monorepo's checkout, init describes the site, and puts the workflow at the top", async (t) => {
  const project = new Project(t, {
    '.git/HEAD': '',
    'infra/Acme gitolite-admin/conf/gitolite.conf':
      'repo gitolite-admin\n RW+ = ann\n R = @audit\n',
  });
  const folder = 'infra/Acme gitolite-admin';
  const { status, stdout, stderr } = await initIn(project, folder);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /tagged @review:\s+conf\/gitolite.conf:3:6: no line defines @audit/);
  assert.match(project.read(`${folder}/cucumber.cjs`), /policy: 'acme', ruleset: '\.'/);
  assert.deepEqual(project.list(`${folder}/features`), [
    '.described',
    'house-rules.feature',
    'inventory.feature',
    'repositories.feature',
    'review.feature',
    'site.feature',
    'who-gets-in.feature',
  ]);
  const workflow = project.read('.github/workflows/access-policy-infra-acme-gitolite-admin.yml');
  assert.match(
    workflow,
    /working-directory: 'infra\/Acme gitolite-admin'[^]*cgit gitolite3[^]*ACL_SERVER: 'gitolite'/,
  );
  assert.match(workflow, /schedule:[^]*live:\n.*'schedule'[^]*ACL_READ_ONLY: '1'/);
  assert.doesNotMatch(workflow, /%[A-Z]+%/);
});

test('init writes nothing for rules that do not load, and no second configuration', async (t) => {
  const project = new Project(t, {
    'bad/rules/core.lace': 'allow r nobody\n',
    'mine/cucumber.json': '{}',
  });
  const [bad, mine] = await Promise.all([initIn(project, 'bad'), initIn(project, 'mine')]);
  assert.deepEqual([bad.status, project.list('bad')], [2, ['rules']]);
  assert.match(bad.stderr, /Mend these first:\s+rules\/core.lace:1: nobody is not defined/);
  assert.match(
    mine.stderr,
    /cucumber.json does not load gitano-acl.*Replace it with a cucumber.cjs/,
  );
  assert.ok(!existsSync(project.path('mine/cucumber.cjs')));
});
