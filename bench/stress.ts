// The simple policy many times against one live sandbox, some at once, with signals at random.
import assert from 'node:assert/strict';
import { createHash, randomInt } from 'node:crypto';
import pMap from 'p-map';
import { leftoversOf, processesIn } from '../test/rig/leftovers';
import { Project, ROOT } from '../test/rig/project';
import { startServer } from '../test/rig/server';
import { round } from './measure';

const AT_ONCE = 2;
const LONGEST_RUN_MS = 600_000;
const SIGNALS = ['SIGINT', 'SIGKILL', 'SIGTERM', 'SIGHUP'];
const LEFT_ALONE = 'left alone';

/** STRESS_RUNS is 30 unless set. STRESS_SEED repeats a plan. Throws if a promise was broken. */
export async function stress(t) {
  const { STRESS_RUNS = 30, STRESS_SEED = randomInt(1e6) } = process.env;
  assert.ok(STRESS_RUNS >= 1 && STRESS_RUNS <= 300, 'STRESS_RUNS must be from 1 to 300.');
  console.log(`STRESS_SEED=${STRESS_SEED}`);
  const server = await startServer(t);
  const before = server.state();
  const settings = { ...server.settings, ACL_POLICY: 'simple' };
  const began = performance.now();

  // The first run is alone, and shows how long there is in which to send a signal.
  const [first, ...others] = plans(Number(STRESS_RUNS), STRESS_SEED);
  const runs = [await run(t, settings, first)];
  runs.push(
    ...(await pMap(others, (plan) => run(t, settings, plan, runs[0].ms), { concurrency: AT_ONCE })),
  );

  const rows = {};
  for (const { project, fate, faults } of runs) {
    const { status, output } = project.list('state/gitano-acl').length
      ? await project.cli(['sweep'], settings)
      : { status: 0, output: '' };
    if (status !== 0) faults.push(`Its sweep failed:\n${output}`);
    const row = (rows[fate] ??= { runs: 0, faults: 0, 'things swept': 0 });
    row.runs++;
    row.faults += faults.length;
    row['things swept'] += output.match(/^removed /gm)?.length ?? 0;
  }
  const faults = runs.flatMap(({ name, faults }) => faults.map((fault) => `${name}: ${fault}`));
  assert.equal(faults.length, 0, faults.join('\n'));
  assert.deepEqual(server.state(), before);
  console.log(`The server is as it was, after ${round((performance.now() - began) / 1000)} s.`);
  return rows;
}

/** Every third run is left alone. The others take the signals in turn. */
function plans(count, seed) {
  let signalled = 0;
  return Array.from({ length: count }, (_, number) => {
    const bytes = createHash('sha256').update(`${seed} ${number}`).digest();
    return {
      number,
      signal: number % 3 === 0 ? undefined : SIGNALS[signalled++ % SIGNALS.length],
      workers: bytes[0] % 3 === 0 ? 0 : 2,
      toGroup: bytes[1] % 2 === 0,
      // Squared, so that start-up gets its share.
      when: (bytes.readUInt16BE(2) / 2 ** 16) ** 2,
    };
  });
}

async function run(t, settings, { number, signal, workers, toGroup, when }, wholeMs) {
  const project = new Project(t);
  const began = performance.now();
  const running = project.cucumber([`${ROOT}/features`, '--parallel', String(workers)], settings, {
    detached: true,
    timeout: LONGEST_RUN_MS,
    killSignal: 'SIGKILL',
  });
  const { child } = running;
  let fate = LEFT_ALONE;
  const send = () => process.kill(toGroup ? -child.pid : child.pid, (fate = signal));
  const timer = signal && setTimeout(send, when * wholeMs);
  child.on('exit', () => clearTimeout(timer));
  const { status, output } = await running;
  const ms = performance.now() - began;

  // Only SIGKILL may leave something for sweep.
  const left = await (fate === 'SIGKILL' ? processesIn(project.folder) : leftoversOf(project));
  const faults = left.map((thing) => `It left ${thing}`);
  if (child.killed) faults.push('It hung.');
  if (fate === LEFT_ALONE && status !== 0) faults.push('It failed.');
  if (faults.length > 0) faults.push(`${faults.pop()}\n${output}`);
  const target = `to the ${toGroup ? 'group' : 'process'} at ${round((when * wholeMs) / 1000)} s`;
  const name = `Run ${number + 1}, ${workers} workers, ${fate}${fate === LEFT_ALONE ? '' : ` ${target}`}`;
  console.log(`${name}: ended with ${status ?? child.signalCode} after ${round(ms / 1000)} s`);
  return { project, name, fate, faults, ms };
}
