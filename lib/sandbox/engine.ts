// What the code for one kind of server gives the rest. support/servers.ts lists the kinds.

import type { Explanation, Request } from '../model/explanation';
import type { Finding, LintOptions } from '../model/finding';
import type { Mutator } from '../model/mutant';
import type { Files } from '../model/question';
import type { Site, SiteOptions } from '../model/site';
import type { ServerFacts } from '../model/snapshot';
import type { Tree } from '../system/checkout/tree';
import type { CopyOptions, Premises, SiteCopy } from './site-copy';

/** The one member that `withoutMembers` leaves in a group, on a server that takes no empty one. */
export const STAND_IN = 'its-members';

export interface Engine {
  /** The files of an admin checkout that the server would read. */
  readCheckout: (folder: string) => Files;
  /** The same, of a commit's tree. Both throw NoCheckout. */
  filesOf: (tree: Tree) => Files;
  /** Throws InvalidRules. Close the site when done. */
  openSite: (files: Files, options?: SiteOptions) => Promise<Site>;
  lint: (files: Files, options?: SiteOptions & LintOptions) => Promise<Finding[]>;
  explain: (files: Files, request: Request, options?: SiteOptions) => Promise<Explanation>;
  mutator: Mutator;
  /** The site's files, without its users and who is in each group. They can be opened as a site. */
  withoutMembers: (site: Site) => Files;
  /** The lines of these files that put a user in a group, or give them something by name. */
  mentions: (files: Files, user: string) => string[];
  startCopy: (options: CopyOptions, premises: Premises) => Promise<SiteCopy>;
  /** What ACL_SERVER_SHELL is given. */
  script: () => string;
  /** Reads what that printed. */
  factsIn: (answer: Buffer) => ServerFacts;
  /** Reads a copy of the server's rc file, if it has one. */
  factsOfRc?: (path: string) => ServerFacts;
}
