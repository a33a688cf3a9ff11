// npm run bench [-- NAME...]. docs/performance.md has the method and the figures.

import { cpus } from 'node:os';
import { access } from './access';
import { gitolite } from './gitolite';
import { growth } from './growth';
import { log } from './log';
import { pushes } from './pushes';
import { release } from './release';
import { lint, mutate } from './rules';
import { snapshot } from './snapshot';
import { stress } from './stress';
import { scale, yarn } from './suite';
import { wholeSite } from './whole-site';

const BENCHMARKS = {
  yarn,
  pushes,
  growth,
  snapshot,
  release,
  scale,
  lint,
  mutate,
  gitolite,
  access,
  log,
  'whole-site': wholeSite,
  stress,
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
  if (unknown)
    throw new Error(
      `There is no benchmark ${unknown}. Choose from ${Object.keys(BENCHMARKS).join(', ')}.`,
    );
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
  for (const name of names.length > 0 ? names : ['yarn']) {
    const cleanups = [];
    try {
      console.table(await BENCHMARKS[name]({ after: (cleanup) => cleanups.push(cleanup) }));
    } finally {
      for (const cleanup of cleanups.reverse()) await cleanup();
    }
  }
}

main(process.argv.slice(2));
