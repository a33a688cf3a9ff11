import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { moveRef, refsIn, setRef } from '../../../lib/system/git-directory';
import { makeHistory } from '../../rig/history';

test('refs are listed as git lists them', async (t) => {
  const { directory, git, inEachState } = makeHistory(t);
  git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/heads/side');
  git('symbolic-ref', 'refs/dangling', 'refs/heads/nothing');
  writeFileSync(`${directory}/refs/heads/coming.lock`, git('rev-parse', 'HEAD'));
  await inEachState(() => {
    const lines = git('for-each-ref', '--format=%(refname) %(objectname)').split('\n');
    assert.deepEqual(
      [...refsIn(directory)],
      lines.map((line) => line.split(' ')),
    );
  });
});

test('a ref moves only from where it is thought to be, and never past a lock', (t) => {
  const { directory, git } = makeHistory(t);
  const [master, side] = git('rev-parse', 'master', 'side').split('\n');
  assert.throws(() => moveRef(directory, 'refs/heads/side', master, master), /moved by someone/);
  writeFileSync(`${directory}/refs/heads/master.lock`, '');
  assert.throws(() => moveRef(directory, 'refs/heads/master', master, side), /EEXIST/);
  assert.equal(git('rev-parse', 'master', 'side'), `${master}\n${side}`);
  moveRef(directory, 'refs/heads/side', side, master);
  assert.equal(git('rev-parse', 'side'), master);
});

test('a ref is set or deleted, whether it is loose or packed, and where a folder of refs has been', (t) => {
  const { directory, git } = makeHistory(t);
  const id = git('rev-parse', 'master');
  git('pack-refs', '--all');
  const expected = refsIn(directory);
  expected.delete('refs/heads/side');
  setRef(directory, 'refs/heads/side');
  setRef(directory, 'refs/heads/side/a', id);
  setRef(directory, 'refs/heads/side/a');
  assert.deepEqual(refsIn(directory), expected);
  setRef(directory, 'refs/heads/side', id);
  assert.equal(git('rev-parse', 'side'), id);
});
