import type { Engine } from '../sandbox/engine';
import { explainWithChains, lintWithChains } from './chains';
import { mentions } from './mentions';
import { mutator } from './mutator';
import { GitanoCopy } from './sandbox';
import { gitanoFiles, readCheckout } from './sandbox/checkout';
import { GitanoSite } from './site';
import { gitanoFacts, gitanoScript } from './snapshot';

import { withoutMembers } from './without-members';

export const engine: Engine = {
  readCheckout,
  filesOf: gitanoFiles,
  openSite: (files, options) => Promise.resolve().then(() => new GitanoSite(files, options)),
  lint: lintWithChains,
  explain: explainWithChains,
  mutator,
  mentions,
  withoutMembers,
  startCopy: (options, premises) => GitanoCopy.start(options, premises),
  script: gitanoScript,
  factsIn: gitanoFacts,
};
