import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ObjectReader } from '../../../lib/system/git-reader';
import { makeHistory } from '../../rig/history';

function succeeds(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

for (const format of ['sha1', 'sha256']) {
  test(`objects are read as git reads them, loose or packed, in ${format}`, async (t) => {
    const { directory, git, inEachState } = makeHistory(t, format);
    const reader = new ObjectReader(directory);
    await inEachState(async () => {
      const ids = git('for-each-ref', '--format=%(objectname)').split('\n');
      assert.deepEqual(
        (await reader.peelAll(ids)).map(({ id }) => id),
        git('rev-parse', ...ids.map((id) => `${id}^{}`)).split('\n'),
      );
      for (const id of git('rev-parse', 'master', 'nested', 'tree').split('\n')) {
        const listed = git('ls-tree', '-r', '-t', '-z', id).matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g);
        assert.deepEqual(
          await reader.entries(id),
          new Map([...listed].map(([, mode, id, path]) => [path, { mode: `${+mode}`, id }])),
        );
      }
      assert.equal((await reader.entries(git('rev-parse', 'blob'))).size, 0);
      const own = (path) => [path, `${path}\0\n\nblob 3\n`];
      assert.deepEqual(
        [...(await reader.texts(git('rev-parse', 'master')))],
        [...['a-b', 'a.txt', 'a/b c/é\n.txt', 'a/run'].map(own), ['empty', ''], ['link', 'a.txt']],
      );
      await assert.rejects(reader.object('1'.repeat(ids[0].length)), /cannot read the object/);
    });
  });
}

test('ancestry is what git says it is', async (t) => {
  const { directory, git, inEachState } = makeHistory(t);
  const reader = new ObjectReader(directory);
  const names = ['master', 'side', 'merged', 'orphan', 'nested', 'blob'];
  await inEachState(async () => {
    const ids = git('rev-parse', ...names).split('\n');
    for (const [one, from] of ids.entries()) {
      for (const [other, to] of ids.entries()) {
        const truth = succeeds(() => git('merge-base', '--is-ancestor', from, to));
        assert.equal(await reader.isAncestor(from, to), truth, `${names[one]}, ${names[other]}`);
      }
    }
  });
});
