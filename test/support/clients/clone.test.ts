import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Clone } from '../../../support/clients/clone';
import { Session } from '../../../support/tasks/session';
import { temporaryFolder } from '../../rig/project';

test('a git that is killed has not said no', async (t) => {
  const clone = await Clone.init(temporaryFolder(t), new Session(60));
  assert.equal(await clone.succeeds('-c', 'alias.no=!false', 'no'), false);
  await assert.rejects(clone.succeeds('-c', 'alias.die=!kill -KILL 0', 'die'), /was killed/);
});
