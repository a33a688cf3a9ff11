import assert from 'node:assert/strict';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { feature, Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const SHUT = /are shut now.*\n\s+private\/payroll: by git:\/\/ .* before the run's first push/g;

test("a leak that the run's first push shuts fails the claims that it contradicts", async (t) => {
  const server = await startGitolite({
    editConf: (conf) => `${conf}\nrepo private/payroll\n  RW+ = admin\n`,
  });
  t.after(server.stop);
  const stray = `${server.home}/repositories/private/payroll.git/git-daemon-export-ok`;
  writeFileSync(stray, '');
  const payroll = 'the site repository private/payroll';
  const earlier = /before the run's first push/;
  const output = await new Project(t).check(
    [
      ['a user ann'],
      ['nothing under private/ is public', earlier],
      ["anonymous can't clone private/* over git", earlier],
      [[payroll, "anonymous can't clone private/payroll over git"], earlier],
      [[payroll, "anonymous can't clone private/payroll over http"], earlier],
      [[payroll, "cgit doesn't show repository private/payroll"], earlier],
    ],
    server.settings,
  );
  assert.ok(!existsSync(stray));
  assert.match(output, /Public before the first push: .*private\/payroll/);
  assert.match(output, SHUT);
});

test('such a leak fails the run though no step speaks of it, and a door that stays open does not', async (t) => {
  const server = await startServer(t);
  await server.ssh('create private/payroll');
  await server.ssh('create web');
  const stray = `${server.site.directoryOf('private/payroll')}/git-daemon-export-ok`;
  const project = new Project(t, { 'a.feature': feature('the test does shut', 'a user ann') });
  await project.on({ shut: () => rmSync(stray, { force: true }) });
  const run = () => project.cucumber(['a.feature', '--parallel', '2'], server.settings);

  writeFileSync(stray, '');
  const { status, stdout, output } = await run();
  assert.deepEqual([status, stdout.match(SHUT)?.length], [1, 1], output);
  assert.match(project.read('reports/index.html'), /are shut now/);
  const again = await run();
  assert.equal(again.status, 0, again.output);
});
