import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { Clone } from '../../../support/clients/clone';
import { Session } from '../../../support/tasks/session';
import { temporaryFolder } from '../../rig/project';

const init = (t, format) => Clone.init(temporaryFolder(t), new Session(60), format);

/** Runs a line of shell ahead of each git. */
function beforeGit(t, line) {
  const { PATH } = process.env;
  const bin = temporaryFolder(t);
  writeFileSync(`${bin}/git`, `#!/bin/sh\n${line}\nPATH='${PATH}' exec git "$@"`, { mode: 0o755 });
  process.env.PATH = `${bin}:${PATH}`;
  t.after(() => (process.env.PATH = PATH));
}

test('a git that is killed has not said no', async (t) => {
  const clone = await init(t);
  assert.equal(await clone.succeeds('cat-file', '-e', '1'.repeat(40)), false);
  beforeGit(t, 'kill -KILL $$');
  await assert.rejects(clone.succeeds('cat-file', '-e', 'HEAD'), /was killed/);
});

test('a git that Ctrl-C kills is run again, since cleanup may need it', async (t) => {
  const clone = await init(t);
  beforeGit(t, 'mkdir .git/killed 2>/dev/null && kill -INT $$');
  assert.equal(await clone.change('a.txt'), await clone.git('rev-parse', 'HEAD'));
});

test("a failure quotes git's words and no more, and empty input ends", async (t) => {
  const clone = await init(t);
  await assert.rejects(clone.git('switch', 'nowhere'), {
    message: 'git switch nowhere failed here:\n  fatal: invalid reference: nowhere',
  });
  assert.match(await clone.feed('', 'mktree'), /^4b825dc6/);
});

test("the format is the one asked for, whatever git's default", async (t) => {
  beforeGit(t, 'export GIT_DEFAULT_HASH=sha256');
  const clone = await init(t);
  assert.equal((await clone.git('write-tree')).length, 40);
  await clone.useFormat('sha256');
  assert.equal((await clone.change('a.txt')).length, 64);
});
