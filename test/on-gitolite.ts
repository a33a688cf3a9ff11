// npm run test:gitolite [-- cucumber arguments]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startGitolite } from './rig/gitolite';
import { cleanEnvironment, CUCUMBER } from './rig/project';

async function main() {
  const gitolite = await startGitolite();
  const before = gitolite.state();
  const commits = () => Number(gitolite.adminGit('rev-list', '--count', 'HEAD'));
  const earlier = commits();
  const env = { ...cleanEnvironment(), ...gitolite.settings, XDG_STATE_HOME: gitolite.home };
  const child = spawn(process.execPath, [CUCUMBER, ...process.argv.slice(2)], {
    env,
    stdio: 'inherit',
  });
  // The server stays up until the suite has cleaned up after itself.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [status] = await once(child, 'exit');
  console.log(`${commits() - earlier} commits to gitolite-admin.`);
  assert.equal(gitolite.state(), before, 'The suite left something on the server.');
  process.exit(status ?? 1);
}

main();
