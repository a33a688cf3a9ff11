import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { execa } from 'execa';
import { ROOT, temporaryFolder } from '../rig/project';

const compose = (args, env) => execa(`${ROOT}/docker/compose.sh`, args, { cwd: ROOT, env });

test('Compose accepts the file, which opens its ports on loopback only', async () => {
  const { stdout } = await compose(['config']);
  assert.equal(stdout.match(/127\.0\.0\.1/g).length, 3);
  await execa('shellcheck', ['compose.sh', 'start.sh'], { cwd: `${ROOT}/docker` });
});

test('the plugin is used where it exists, and docker-compose otherwise', async (t) => {
  const PATH = temporaryFolder(t);
  const install = (name, line) =>
    writeFileSync(`${PATH}/${name}`, `#!/bin/sh\n${line}`, { mode: 0o755 });
  const chosen = async () => (await compose(['up'], { PATH })).stdout;
  await assert.rejects(chosen(), /Compose is not installed/);
  install('docker-compose', 'echo old "$@"');
  install('docker', 'exit 1');
  assert.equal(await chosen(), 'old up');
  install('docker', 'echo docker "$@"');
  assert.equal(await chosen(), 'docker compose up');
});
