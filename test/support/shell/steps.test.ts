import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import { launch, Project, ROOT } from '../../rig/project';
import { startServer } from '../../rig/server';

/** A project in which `gitano-acl` is this source. */
const projectWith = (t, files = {}) =>
  new Project(t, {
    'node_modules/gitano-acl/index.js': `module.exports = require('${ROOT}/support');`,
    ...files,
  });

async function convert(project, ...args) {
  const { status, stdout, stderr } = await project.cli([
    'from-yarn',
    '--steps',
    'steps/yarn.ts',
    ...args,
  ]);
  assert.equal(status, 0, stderr);
  project.write({ 'features/yarn.feature': stdout });
}

test('shell steps run as they do under real yarn', async (t) => {
  const project = projectWith(t);
  cpSync(`${ROOT}/test/fixtures/service`, project.folder, { recursive: true });
  const args = ['service.yarn', '--shell-library', 'library.sh', '--env', 'GIVEN=a "b"=c', '--env'];
  await convert(project, ...args, 'LOG');
  const [ours, theirs] = await Promise.all([
    project.cucumber(['--parallel', '0', '--format', 'json:result.json'], { LOG: 'ours' }),
    launch('/usr/bin/yarn', [...args, 'LOG=theirs'], { cwd: project.folder, env: project.env }),
  ]);
  assert.equal(project.read('ours'), project.read('theirs'), ours.output);
  assert.match(project.read('ours'), /answer: bye\nstopped\nfinally last\n[^]*given \$\(touch/);

  const scenarios = JSON.parse(project.read('result.json'))[0].elements;
  const failed = scenarios.filter(({ steps }) =>
    steps.some(({ result }) => result.status === 'failed'),
  );
  assert.deepEqual(
    failed.map(({ name }) => name),
    theirs.stderr.match(/(?<=^ {4}- ).*/gm),
  );
  assert.match(ours.stdout, /7 scenarios \(4 failed, 1 skipped, 2 passed\)/);
});

const MIXED = `
    SCENARIO mixed
    WHEN admin creates repository web
    THEN the shell finds web
    WHEN the run is interrupted
    THEN admin removes repository web
    FINALLY look for web

    IMPLEMENTS THEN the shell finds (\\S+)
    find_repository
    IMPLEMENTS WHEN the run is interrupted
    kill -TERM $PPID
    sleep 600
    IMPLEMENTS FINALLY look for (\\S+)
    find_repository
`;
const LIBRARY = `find_repository() {
  ssh \${ACL_SSH_CONFIG:+-F "$ACL_SSH_CONFIG"} "ssh://$GITANO@$GITHOST" ls | grep " $MATCH_1$" >>found
}`;

test("shell steps reach the target, and after a signal FINALLY runs before the package's cleanup", async (t) => {
  const project = projectWith(t, { 'a.yarn': MIXED, 'lib.sh': LIBRARY });
  const server = await startServer(t);
  await convert(project, 'a.yarn', '--shell-library', 'lib.sh');
  for (const settings of [{}, server.settings]) {
    project.write({ found: '' });
    const { status, output } = await project.cucumber(['--parallel', '0'], settings);
    assert.equal(status, 143, output);
    assert.match(project.read('found'), /^(RW +web\w*\n){2}$/, output);
  }
  assert.deepEqual(server.state().repositories, ['gitano-admin']);
});
