import type { Engine } from '../sandbox/engine';
import { explain } from './explain';
import { lintSite } from './lint';
import { mentions } from './mentions';
import { mutator } from './mutator';
import { GitanoCopy } from './sandbox';
import { gitanoFiles, readCheckout } from './sandbox/checkout';
import { GitanoSite } from './site';

export const engine: Engine = {
  readCheckout,
  filesOf: gitanoFiles,
  openSite: (files, options) => Promise.resolve().then(() => new GitanoSite(files, options)),
  lint: (files) => Promise.resolve(lintSite(files)),
  explain: (files, request) => Promise.resolve().then(() => explain(files, request)),
  mutator,
  mentions,
  startCopy: (options, premises) => GitanoCopy.start(options, premises),
};
