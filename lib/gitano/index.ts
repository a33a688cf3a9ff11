import type { Engine } from '../sandbox/engine';
import { lintSite } from './lint';
import { GitanoCopy } from './sandbox';
import { readCheckout } from './sandbox/checkout';

export const engine: Engine = {
  readCheckout,
  openSite: () => Promise.reject(new Error('not built yet')),
  lint: (files) => Promise.resolve(lintSite(files)),
  startCopy: (options, premises) => GitanoCopy.start(options, premises),
};
