import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launch, Project, ROOT } from '../../rig/project';

/** No file may pass 4 KiB, which is a full disk that needs no privilege. */
function onSmallDisk(project, code) {
  const script = `
    const { checkRoom, writeWhole } = require('${ROOT}/lib/system/files');
    try { ${code} } catch (error) { console.log(error.message); }`;
  const node = [process.execPath, '-r', `${ROOT}/support/typescript.cjs`, '-e', script];
  return launch('bash', ['-c', 'ulimit -f 4; exec "$@"', 'bash', ...node], { cwd: project.folder });
}

test('a file that does not fit is absent, or as it was, and the cause is named', async (t) => {
  const project = new Project(t, { 'out/old': 'before' });
  for (const name of ['old', 'new']) {
    const { stdout } = await onSmallDisk(project, `writeWhole('out/${name}', 'x'.repeat(9000))`);
    assert.equal(stdout, `Could not write out/${name}: file too large.\n`);
  }
  const { stdout } = await onSmallDisk(project, `writeWhole('a/b', 'fits'); checkRoom('out')`);
  assert.match(stdout, /Could not write in out: file too large.*TMPDIR/);
  assert.deepEqual(
    [project.list('out'), project.read('out/old'), project.read('a/b')],
    [['old'], 'before', 'fits'],
  );
});
