import type { Engine } from '../sandbox/engine';
import { readGitoliteCheckout } from './checkout';
import { lintGitolite } from './lint';
import { GitoliteCopy } from './sandbox';
import { openGitoliteSite } from './site/open';

export const engine: Engine = {
  readCheckout: readGitoliteCheckout,
  openSite: openGitoliteSite,
  lint: (files, options = {}) => lintGitolite(files, options),
  startCopy: (options, premises) => GitoliteCopy.start(options, premises),
};
