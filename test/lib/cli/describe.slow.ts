import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { GITOLITE_SITE } from '../../rig/checkouts';
import { startGitolite } from '../../rig/gitolite';
import { copyAcme, init } from '../../rig/init';
import { publicKey } from '../../rig/keys';
import { CLI, Project, ROOT } from '../../rig/project';

test('after init in a checkout the features pass unedited, under its name, and notice a new hole', async (t) => {
  const project = new Project(t);
  const cwd = project.ruleset('simple');
  await init(project);
  const green = await project.cucumber([], {}, { cwd });
  assert.equal(green.status, 0, green.output);
  assert.match(green.output, /Testing the a-site-with-the-simple-policy policy/);

  const core = 'ruleset/rules/core.lace';
  const hole = 'allow "A hole" [operation exact deleteref] [ref prefix refs/tags/]';
  project.write({ [core]: `${hole}\n${project.read(core)}` });
  const red = await project.cucumber(['--name', '^any repository'], {}, { cwd });
  assert.match(red.output, /delete tag nightly in project[^]*allowed by rules\/core.lace:1/);
});

/** A checkout with the features that an earlier release's init wrote for it. */
function withEarlier(t, fixture) {
  const project = new Project(t);
  const cwd = project.path('ruleset');
  cpSync(GITOLITE_SITE, cwd, { recursive: true });
  cpSync(join(ROOT, 'test/fixtures', fixture), join(cwd, 'features'), { recursive: true });
  const cucumber = (...args) =>
    project.cucumber(['--config', '../cucumber.cjs', ...args], { ACL_RULESET: '.' }, { cwd });
  const describe = (...args) => project.node(['--', CLI, 'describe', ...args], {}, { cwd });
  return { project, cucumber, describe };
}

test('features from before there were sets pass after an update, which keeps their scenarios', async (t) => {
  const { project, cucumber, describe } = withEarlier(t, 'earlier-features');
  const read = () => project.read('ruleset/features/website.feature');
  const words = (text) => text.replace(/as things stand, | using ssh/g, '').replace(/ +/g, ' ');
  const old = read();
  assert.equal((await describe('--update')).status, 0);
  assert.equal(words(read()), words(old));
  assert.doesNotMatch((await describe('--update')).stdout, /updated/);
  const { status, output } = await cucumber();
  assert.equal(status, 0, output);
  assert.match(output, /review.described.feature/);
});

test("Gitano's features from before there were sets pass after an update", async (t) => {
  const project = new Project(t);
  const cwd = project.path('ruleset');
  cpSync(join(ROOT, 'test/fixtures/earlier-gitano'), cwd, { recursive: true });
  const update = () => project.node(['--', CLI, 'describe', '--update'], {}, { cwd });
  assert.match((await update()).stdout, /updated features\/ordinary-repositories.feature/);
  assert.doesNotMatch((await update()).stdout, /updated/);
  const earlier = readdirSync(join(ROOT, 'test/fixtures/earlier-gitano/features'));
  const args = ['--config', '../cucumber.cjs', ...earlier.map((name) => `features/${name}`)];
  const { status, output } = await project.cucumber(args, { ACL_RULESET: '.' }, { cwd });
  assert.equal(status, 0, output);
  assert.match(output, /^\d\d scenarios \(\d+ passed\)/m);
});

test('features from before claims covered chains fail only by such, and an update makes them pass', async (t) => {
  const { project, cucumber, describe } = withEarlier(t, 'described-features');
  const red = await cucumber();
  const failures = red.output.split(/^\d+\) /m).slice(1);
  assert.ok(failures.length > 0, red.output);
  for (const failure of failures) assert.match(failure, /as things stand,|refs\/tags\/|renamed/);
  assert.doesNotMatch(red.output, /Broken|undefined/);

  const promise = "\n  Scenario: mine\n    Then ivy can't read payroll\n";
  appendFileSync(project.path('ruleset/features/house-rules.feature'), promise);
  assert.equal((await describe('--check')).status, 1);
  const { stdout } = await describe('--update');
  assert.match(stdout, /house-rules.feature: .* now begin with "as things stand,"/);
  assert.ok(project.read('ruleset/features/house-rules.feature').endsWith(promise));
  assert.equal((await describe('--check')).status, 0);
  const green = await cucumber();
  assert.equal(green.status, 0, green.output);
});

test("Acme's features pass on Gitolite after people have come and gone, and fail on each bad grant", async (t) => {
  const project = new Project(t);
  const cwd = copyAcme(project);
  await init(project);
  const edit = (path, change) =>
    project.write({ [`ruleset/${path}`]: change(project.read(`ruleset/${path}`)) });

  edit('conf/groups.conf', (text) =>
    text.replace(/^@backend +=  ?tintern.*/m, '').replace(/^@finance +=/m, '$& new.hire'),
  );
  project.write({ 'ruleset/keydir/new.hire.pub': publicKey('new.hire') });
  for (const name of ['tintern', 'swilson']) rmSync(join(cwd, `keydir/${name}.pub`));
  const checked = await project.node(['--', CLI, 'describe', '--check'], {}, { cwd });
  assert.equal(checked.status, 0, checked.output);
  const green = await project.cucumber([], {}, { cwd });
  assert.equal(green.status, 0, green.output);

  const grants = `repo finance/tax\n R = @contractors\nrepo lib/proto\n RW+ x/ = jenkins\nrepo pub\n R = @all\n`;
  edit('conf/gitolite.conf', (text) => `${text}\n${grants}`);
  const names = '^(who can read$|@libs|which repositories)';
  const red = await project.cucumber(['--name', names], {}, { cwd });
  assert.match(red.output, /ext-\w+ can (read|clone) finance\/tax/);
  assert.match(red.output, /jenkins can .* x\/\w+ in lib\/proto/);
  assert.match(red.output, /there is also pub/);
});

test('on a live Gitolite the written features pass, and notice a repository that only the server has', async (t) => {
  const conf = `@dev = bob cy\nrepo gitolite-admin\n RW+ = admin\nrepo app\n RW+ = @dev
    repo pub1 pub2 pub3 testing\n R = daemon\n RW+ = @dev
    repo u/CREATOR/..*\n C = @dev\n RW+ = CREATOR
    repo open/..*\n C = @dev\n RW+ = bob\n R = daemon\n`;
  const server = await startGitolite({
    editConf: () => conf,
    editRc: (rc) => rc.replace("'info',", "$& 'sudo',").replace(/.*GROUPLIST_PGM.*/, ''),
  });
  t.after(server.stop);
  const project = new Project(t, { 'ruleset/conf/gitolite.conf': conf });
  await init(project);
  const env = { ...server.settings, ACL_CGIT_URL: 'none', ACL_READ_ONLY: '1' };
  const run = () => project.cucumber([], env, { cwd: project.path('ruleset') });
  const green = await run();
  assert.equal(green.status, 0, green.output);
  assert.match(green.output, /The site as a whole .*: 2 proved/);
  assert.match(green.output, /Skipped \d: the server lists no repository in open\/\*/);

  appendFileSync(`${server.home}/.gitolite/conf/gitolite.conf`, 'repo payroll\n R = @all\n');
  server.run('gitolite', 'setup');
  const red = await run();
  assert.match(red.output, /house-rules.feature:\d+\s+.*anonymous can (read|clone) payroll/);
  assert.match(red.output, /there is also payroll/);
});
