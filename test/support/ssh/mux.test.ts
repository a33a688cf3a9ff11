import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { Mux } from '../../../support/ssh/mux';
import { temporaryFolder } from '../../rig/project';

test('a lost connection is reported before any command ends, so the next one reconnects', async (t) => {
  const path = join(temporaryFolder(t), 's');
  const master = createServer().listen(path);
  t.after(() => master.close());
  const events = [];
  const [[peer], mux] = await Promise.all([
    once(master, 'connection'),
    Mux.connect(path, () => events.push('lost')),
  ]);
  const run = async () => events.push((await (await mux.exec('whoami')).ended).status);

  peer.destroy();
  // The later ones start after a write has failed, and before the socket says that it has closed.
  const first = run();
  await new Promise((resolve) => process.nextTick(resolve));
  await Promise.all([first, run(), run()]);
  await run();
  assert.deepEqual(events, ['lost', undefined, undefined, undefined, undefined]);
});
