import { execFileSync } from 'node:child_process';
import { ROOT, temporaryFolder } from '../test/rig/project';
import { median, round, seconds } from './measure';

const RELEASE = '46d8525';
const RUNS = 3;

/** The whole suite on the sandbox, in turn with a release's own. */
export async function release(t) {
  const folder = temporaryFolder(t);
  const run = (file, ...args) => execFileSync(file, args, { cwd: folder, stdio: 'pipe' });
  run('git', 'clone', ROOT, '.');
  run('git', 'checkout', RELEASE);
  run('npm', 'ci');
  const [old, now] = [[], []];
  for (let turn = 0; turn < RUNS; turn++) {
    old.push(await seconds('npx', ['cucumber-js'], {}, folder));
    now.push(await seconds('npx', ['cucumber-js']));
  }
  const row = (times) => ({
    seconds: round(median(times)),
    runs: times.map((time) => round(time)).join(', '),
    share: round(median(times) / median(old), 2),
  });
  return { [RELEASE]: row(old), 'this checkout': row(now) };
}
