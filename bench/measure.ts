import { cleanEnvironment, launch, ROOT } from '../test/rig/project';

export const round = (value, places = 1) => Number(value.toFixed(places));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Wall-clock seconds of a whole process, which must succeed. */
export async function seconds(file, args, env = {}, cwd = ROOT) {
  const began = performance.now();
  const { status, output } = await launch(file, args, {
    cwd,
    env: { ...cleanEnvironment(), ...env },
  });
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} failed:\n${output}`);
  return (performance.now() - began) / 1000;
}
