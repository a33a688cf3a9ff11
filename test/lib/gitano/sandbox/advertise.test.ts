import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { advertisement } from '../../../../lib/gitano/sandbox/advertise';
import { makeHistory } from '../../../rig/history';
import { startServer } from '../../../rig/server';

function parse(text) {
  const capabilities = /\0(.*)/.exec(text)?.[1].split(' ') ?? [];
  return { refs: text.replace(/^....(.*)\0.*/, '$1'), capabilities };
}

test("the list of refs is git's own, and offers nothing that git does not", async (t) => {
  const { directory, git, inEachState } = makeHistory(t);
  async function check() {
    for (const service of ['upload-pack', 'receive-pack']) {
      const ours = parse(await advertisement(service, directory));
      const real = parse(git(service, '--advertise-refs', directory));
      assert.equal(ours.refs, real.refs);
      const isOffered = (one) => real.capabilities.includes(one);
      assert.deepEqual(ours.capabilities.filter(isOffered), ours.capabilities);
    }
  }
  await inEachState(check);
  git('symbolic-ref', 'HEAD', 'refs/heads/unborn');
  await check();
});

test('plain git pushes and fetches more refs than one packet holds', async (t) => {
  const server = await startServer(t);
  const { folder, git } = makeHistory(t);
  const url = '127.0.0.1:web';
  await server.ssh('create web');
  const succeeds = async (...args) => {
    const { exitCode, all, stdout } = await server.git(folder, ...args);
    assert.equal(exitCode, 0, all);
    return stdout;
  };
  await succeeds('push', url, 'refs/heads/*:refs/heads/*', 'refs/tags/*:refs/tags/*');
  const { directory } = server.site.repositories.get('web');
  const id = git('rev-parse', 'master');
  const packed = Array.from({ length: 1500 }, (_, at) => `${id} refs/heads/many/${at}\n`);
  writeFileSync(`${directory}/packed-refs`, packed.join(''));

  await succeeds('clone', '--depth=1', url, 'shallow');
  await succeeds('clone', url, 'copy');
  const inCopy = (...args) => git('-C', 'copy', ...args);
  assert.equal(inCopy('branch', '--show-current'), 'master');
  assert.equal(inCopy('for-each-ref', 'refs/tags'), git('for-each-ref', 'refs/tags'));
  assert.equal(inCopy('for-each-ref', 'refs/remotes/origin/many').split('\n').length, 1500);
  git('commit', '--allow-empty', '--message', 'More');
  await succeeds('push', url, 'master');
  await succeeds('-C', 'copy', 'pull');
  assert.equal(inCopy('rev-parse', 'HEAD'), git('rev-parse', 'HEAD'));
});
