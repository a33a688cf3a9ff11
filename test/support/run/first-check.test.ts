import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { feature, Project, SEVEN } from '../../rig/project';
import { startServer, startWebServer } from '../../rig/server';
import { freePort, makeKey } from '../../rig/sshd';

test('one message says why nothing can be tested, in the terminal and in the reports', async (t) => {
  const server = await startServer(t);
  const project = new Project(t, {
    'a.feature': feature('a user ann'),
    'b.feature': 'Feature: b\nScenario: c\ngiven a typo\n',
  });
  await server.ssh('user add ann ann@example.invalid Ann');
  await server.ssh('as ann sshkey add main', makeKey(project.path('ann')));
  const config = readFileSync(server.settings.ACL_SSH_CONFIG, 'utf8');
  project.write({
    'as-ann': config.replace(/IdentityFile .*/, 'IdentityFile ann'),
    'no-key': config.replace(/IdentityFile .*/, 'IdentityFile nothing'),
    known: `gitano-sandbox ${project.read('ann.pub')}`,
    'wrong-host': `StrictHostKeyChecking no\nUserKnownHostsFile known\n${config}`,
    'nbsp.feature': 'Feature: b\nScenario: c\nGiven\u00a0a user ann\nAnd a user bob\n',
    'A.FEATURE': feature('a user ann'),
    'utf16.feature': Buffer.from(`\uFEFF${feature('a user ann')}`, 'utf16le'),
  });
  const closed = await freePort();
  const other = await startWebServer(t, (_, response) => response.end('<html>Welcome</html>'));
  const live = (changes) => ({ ...server.settings, ...changes });
  for (const [env, cause, args = [SEVEN]] of [
    [live({ GITHOST: `127.0.0.1:${closed}` }), /Connection refused/],
    [live({ ACL_SSH_CONFIG: 'wrong-host' }), /host key is unknown or has changed/],
    [live({ ACL_SSH_CONFIG: 'no-key' }), /Permission denied/],
    [live({ ACL_SSH_CONFIG: 'as-ann' }), /not an administrator/],
    [live({ ACL_GIT_URL: `git://127.0.0.1:${closed}` }), /Correct ACL_GIT_URL/],
    [live({ ACL_CGIT_URL: other }), /not cgit's/],
    [live({ ACL_POLICY: 'trusted' }), /needs the site group trusted/],
    [
      { ACL_RULESET: project.ruleset('simple', (text) => `deny x op_red\n${text}`) },
      /core\.lace:1:8: op_red is not defined/,
    ],
    [{ GITANO: 'git' }, /GITANO is set but GITHOST is not/],
    [{ ACL_POLCY: 'team' }, /did you mean ACL_POLICY/],
    [{}, /No scenario was selected/, [SEVEN, '--tags', '@none']],
    [{}, /no feature file missing.feature/, ['a.feature', 'missing.feature']],
    [{}, /b\.feature:3.*as prose/, ['b.feature']],
    [{}, /no-break space/, ['nbsp.feature']],
    [{}, /in lower case/, ['A.FEATURE']],
    [{}, /UTF-16.*UTF-8/, ['utf16.feature']],
  ]) {
    project.write({ 'reports/cucumber.html': 'green', 'reports/junit.xml': 'green' });
    const { status, output } = await project.cucumber(args, env);
    assert.equal(status, 1, output);
    assert.match(output, cause);
    assert.doesNotMatch(output, /scenarios? \(|\n\s+at /);
    assert.match(project.read('reports/cucumber.html'), /Nothing was tested/);
    assert.match(project.read('reports/junit.xml'), /<failure>/);
    assert.deepEqual(project.list('tmp'), []);
  }
});

test('a run that crashes leaves no older report in place', async (t) => {
  const project = new Project(t, {
    'steps/bad.ts': 'not (typescript',
    'reports/cucumber.html': 'green',
  });
  assert.equal((await project.cucumber([SEVEN])).status, 1);
  assert.match(project.read('reports/cucumber.html'), /Nothing was tested/);
});

test('a missing door skips just its scenarios and says so, and skipping them all fails', async (t) => {
  const project = new Project(t);
  const needsCgit = ['admin creates repository web', 'cgit shows repository web'];
  const some = await project.run([needsCgit, ['a user ann']], { ACL_CGIT_CGI: 'none' });
  assert.equal(some.status, 0, some.output);
  assert.match(
    some.output,
    /Skipped 1: cgit was not checked, as cgit is not installed[^]*1 skipped, 1 passed/,
  );
  const all = await project.run([needsCgit], { ACL_CGIT_CGI: 'none' });
  assert.equal(all.status, 1);
  assert.match(all.output, /every scenario was skipped/);
});
