import type { Engine } from '../sandbox/engine';
import { lintSite } from './lint';
import { GitanoSite } from './model';
import { GitanoCopy } from './sandbox';
import { readCheckout } from './sandbox/checkout';

export const engine: Engine = {
  readCheckout,
  openSite: (files, options) => Promise.resolve().then(() => new GitanoSite(files, options)),
  lint: (files) => Promise.resolve(lintSite(files)),
  startCopy: (options, premises) => GitanoCopy.start(options, premises),
};
