import type { Engine } from '../sandbox/engine';
import { gitoliteFiles, readGitoliteCheckout } from './checkout';
import { explainOnGitolite } from './explain';
import { lintGitolite } from './lint';
import { mentions } from './mentions';
import { mutator } from './mutator';
import { GitoliteCopy } from './sandbox';
import { openGitoliteSite } from './site/open';
import { factsOfRcFile, gitoliteFacts, gitoliteScript } from './snapshot';

import { withoutMembers } from './without-members';

export const engine: Engine = {
  readCheckout: readGitoliteCheckout,
  filesOf: gitoliteFiles,
  openSite: openGitoliteSite,
  lint: (files, options = {}) => lintGitolite(files, options),
  explain: explainOnGitolite,
  mutator,
  mentions,
  withoutMembers,
  startCopy: (options, premises) => GitoliteCopy.start(options, premises),
  script: gitoliteScript,
  factsIn: gitoliteFacts,
  factsOfRc: factsOfRcFile,
};
