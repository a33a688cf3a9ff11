import assert from 'node:assert/strict';
import { test } from 'node:test';
import { feature, Project } from '../../rig/project';
import { relayAll } from '../../rig/relay';
import { startServer } from '../../rig/server';

test('a worker dials while its steps load, and keeps that one connection; a dry run never dials', async (t) => {
  const server = await startServer(t);
  const relays = await relayAll(server.settings, server.sshPort);
  t.after(relays.stop);
  const project = new Project(t, {
    'features/a.feature': feature('admin creates repository web'),
    'steps/slow.mjs': `if (process.env.CUCUMBER_WORKER_ID && !process.env.DRY) await fetch(process.env.TEST_URL + 'load');`,
  });
  let dialled;
  await project.on({
    async load() {
      for (let tries = 0; tries < 200 && relays.ssh.connections < 2; tries++)
        await new Promise((resolve) => setTimeout(resolve, 50));
      dialled = relays.ssh.connections;
    },
  });
  await project.cucumber(['--parallel', '1', '--dry-run'], { ...relays.settings, DRY: '1' });
  assert.equal(relays.ssh.connections, 0);
  const { status, output } = await project.cucumber(['--parallel', '1'], relays.settings);
  assert.deepEqual([status, dialled, relays.ssh.connections], [0, 2, 2], output);
});
