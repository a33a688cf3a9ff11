import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { Mux } from '../../../support/ssh/mux';
import { encode } from '../../../support/ssh/wire';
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

test('channels are opened ahead of need, until the server refuses one', async (t) => {
  const path = join(temporaryFolder(t), 's');
  const master = createServer().listen(path);
  t.after(() => master.close());
  const [[peer], mux] = await Promise.all([
    once(master, 'connection'),
    Mux.connect(path, () => {}),
  ]);
  t.after(() => peer.destroy());
  let heard = '';
  peer.on('data', (chunk) => (heard += chunk));
  const answer = (type, id) =>
    encode(Buffer.concat([Buffer.of(0, type), encode(id, id, 1e6, 1e3)]));
  const [opened, refused] = [91, 92];

  const first = mux.exec('first');
  const answers = [answer(refused, 3), ...[2, 1, 0].map((id) => answer(opened, id))];
  peer.write(Buffer.concat([encode('hello'), encode('proxy'), ...answers]));
  await first;
  await Promise.all([mux.exec('second'), mux.exec('third')]);
  while (!heard.includes('third')) await once(peer, 'data');
  assert.equal(heard.match(/session/g).length, 4);
});
