// Each command that reads a checkout, on each axis of growth, at a usual size and at ten times that.
// AXES and COMMANDS choose among them.
import { CLI, Project } from '../test/rig/project';
import { AXES, under } from './grown-sites';
import { round } from './measure';

const LIMIT_MS = 30_000;
const COMMANDS = {
  lint: ['lint', 'site'],
  access: ['access', '--ruleset', 'site'],
  diff: ['diff', 'smaller', 'site'],
  explain: ['explain', '--ruleset', 'site', 'dev0', 'read', 'mono'],
  describe: ['describe', '--ruleset', 'site', '--out', 'written'],
};

const chosen = (all, names) =>
  Object.entries(all).filter(([name]) => names?.split(/[ ,]/).includes(name) ?? true);

export async function growth(t) {
  const rows = {};
  for (const [axis, [usual, filesFor]] of chosen(AXES, process.env.AXES))
    for (const size of [usual, usual * 10]) {
      const project = new Project(t, {
        ...under('site', filesFor(size)),
        ...under('smaller', filesFor(size - 1)),
      });
      const row = (rows[`${axis} ${size}`] = {});
      for (const [name, args] of chosen(COMMANDS, process.env.COMMANDS)) {
        const began = performance.now();
        const options = { timeout: LIMIT_MS, killSignal: 'SIGKILL' };
        const { status, output } = await project.node(['--', CLI, ...args], {}, options);
        if (status > 1) throw new Error(`${name}, on ${axis} ${size}:\n${output}`);
        row[name] = status === null ? 'stopped' : round((performance.now() - began) / 1000);
      }
    }
  return rows;
}
