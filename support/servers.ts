// The kinds of server, and what each can do. Other files ask what a kind can do, and not for its name.
/* eslint-disable @typescript-eslint/no-require-imports -- a run loads only the engine that it needs */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ActionName } from '../lib/model/action';
import type { Files } from '../lib/model/question';
import type { SiteOptions } from '../lib/model/site';
import type { Engine } from '../lib/sandbox/engine';
import type { SiteCopy } from '../lib/sandbox/site-copy';
import { withSnapshots } from '../lib/sandbox/with-snapshot';
import { NoCheckout } from '../lib/system/checkout/tree';
import { Gitano } from './clients/gitano';
import { Gitolite } from './clients/gitolite';
import type { Server } from './clients/server';

export interface ServerKind {
  /** As in ACL_SERVER. */
  name: 'gitano' | 'gitolite';
  title: string;
  /** The file by which a checkout of its admin repository is known. */
  mainFile: string;
  /** How the bytes of its files, and of their names, are held as `Files`. */
  encoding: BufferEncoding;
  /** What enforces the rules on a sandbox. */
  sandboxRuns: string;
  /** The Debian packages that a sandbox needs. */
  packages: string;
  /** It runs the steps that declare `needsGitano`: those on settings, own rules, Lua hooks and mail. */
  runsGitanoSteps: boolean;
  /** Each key has a tag. Users manage their own by a command, which never removes the key in use. */
  hasKeyTags: boolean;
  /** The administrator can always ask in a user's name, and the rules can see that this is done. */
  hasRuledActing: boolean;
  /** A group can list a name that has no account, and loses it when an account of that name goes. */
  prunesGroups: boolean;
  /** A repository's creator can give out roles in it. */
  hasRoles: boolean;
  /** It takes no request that has one of these effects. */
  lacks: ActionName[];
  /** The admin repository names the site's repositories. */
  listsRepositories: boolean;
  /** Fetching a name that does not exist, or starting a push to it, may create the repository. */
  createsOnAccess: boolean;
  /** A run's pushes would replace rules that were edited on the server, so it must ask to write. */
  isReadOnlyByDefault: boolean;
  /** A fault in this folder leaves the keys as they were, while the pushed rules apply. */
  keyFolder?: string;
  /** Why the server may offer no one a repository that is named there, and the cure. */
  whenShutToAll?: string;
  engine: () => Engine;
  client: (scratch: string, sandbox?: SiteCopy) => Server;
}

export const SERVERS: Record<ServerKind['name'], ServerKind> = {
  gitano: {
    name: 'gitano',
    title: 'Gitano',
    mainFile: 'rules/core.lace',
    encoding: 'utf8',
    sandboxRuns: 'an imitation of Gitano',
    packages: 'cgit',
    runsGitanoSteps: true,
    hasKeyTags: true,
    hasRuledActing: true,
    prunesGroups: true,
    hasRoles: false,
    lacks: ['give-role', 'take-role', 'point-ref'],
    listsRepositories: false,
    createsOnAccess: false,
    isReadOnlyByDefault: false,
    engine: () =>
      withSnapshots('gitano', (require('../lib/gitano') as typeof import('../lib/gitano')).engine),
    client: () => new Gitano(),
  },
  gitolite: {
    name: 'gitolite',
    title: 'Gitolite',
    mainFile: 'conf/gitolite.conf',
    encoding: 'latin1',
    sandboxRuns: 'Gitolite',
    packages: 'cgit gitolite3',
    runsGitanoSteps: false,
    hasKeyTags: false,
    hasRuledActing: false,
    prunesGroups: false,
    hasRoles: true,
    lacks: [
      'set-password',
      'change-email',
      'change-name',
      'rename-user',
      'rename-group',
      'describe-group',
      'add-group-to-group',
      'remove-group-from-group',
      'rename-repository',
      'restore',
      'purge',
      'list-graveyard',
      'configure',
      'unset',
      'read-settings',
    ],
    listsRepositories: true,
    createsOnAccess: true,
    isReadOnlyByDefault: true,
    keyFolder: 'keydir/',
    whenShutToAll:
      'Gitolite shuts a repository to all when its update hook is missing, which "gitolite setup" on the server mends.',
    engine: () =>
      withSnapshots(
        'gitolite',
        (require('../lib/gitolite') as typeof import('../lib/gitolite')).engine,
      ),
    client: (scratch, disk) => new Gitolite(scratch, { isPrivateCopy: disk !== undefined, disk }),
  },
};

/** The kind that is meant where none is named. The shipped policies are written for it. */
export const DEFAULT_SERVER: ServerKind['name'] = 'gitano';

/** Whose admin repository a folder is a checkout of, if it is one. */
export const kindOfCheckout = (folder: string): ServerKind | undefined =>
  kindHaving((path) => existsSync(join(folder, path)));

/** The kind that the settings or the current folder name, if any. */
export function kindInUse(): ServerKind | undefined {
  const { ACL_SERVER, ACL_RULESET = '.' } = process.env;
  return (
    Object.values(SERVERS).find(({ name }) => name === ACL_SERVER) ?? kindOfCheckout(ACL_RULESET)
  );
}

/** The kind whose main file is there. With two, one could be checked while the server reads the other. */
export function kindHaving(has: (mainFile: string) => boolean): ServerKind | undefined {
  const [kind, other] = Object.values(SERVERS).filter(({ mainFile }) => has(mainFile));
  if (!kind || !other) return kind;
  throw new NoCheckout(
    `The checkout has both ${kind.mainFile} and ${other.mainFile}, so its server is not known. Keep one.`,
  );
}

export interface Checkout {
  kind: ServerKind;
  files: Files;
  /** They go over the settings, when it is opened. */
  options?: SiteOptions;
}

export function requireKind(folder: string): ServerKind {
  const kind = kindOfCheckout(folder);
  if (kind) return kind;
  const files = Object.values(SERVERS).map(({ mainFile }) => `no ${mainFile}`);
  throw new Error(
    `${folder} has ${files.join(' and ')}. Name the top folder of a checkout of gitano-admin or gitolite-admin.`,
  );
}

export function openCheckout(folder: string): Checkout {
  const kind = requireKind(folder);
  return { kind, files: kind.engine().readCheckout(folder) };
}
