import type { Engine } from '../sandbox/engine';
import { readGitoliteCheckout } from './checkout';
import { lintGitolite } from './lint';
import { GitoliteCopy } from './sandbox';

export const engine: Engine = {
  readCheckout: readGitoliteCheckout,
  openSite: () => Promise.reject(new Error('not built yet')),
  lint: (files, options = {}) => lintGitolite(files, options),
  startCopy: (options, premises) => GitoliteCopy.start(options, premises),
};
