// The tree that a folder would give a server, if it were committed and pushed as it stands.

import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textOf, toBytes } from '../bytes';
import { filesKnownTo, localAttributesOf, prefixOf, topAbove, type State } from './clone';
import { foldersAbove, NoCheckout, onDisk, SUBMODULE, type TreeFile, type Tree } from './tree';

/** The package's own rulesets share files by links, so together they are one tree. */
const RULESETS = join(__dirname, '../../../rulesets');
/** What a suite makes in its folder. Even there a conf counts, as Gitolite could include it. */
const SUITES_OWN = /^(node_modules|reports)(?!.*conf$)(\/|$)/s;

/** A site may well keep its snapshot out of git. */
const ALWAYS_READ = /^server-snapshot\.json$/;

/** The folder that a checkout's links may not lead out of. Takes a real path. */
export const rootOf = (folder: string): string =>
  folder.startsWith(`${RULESETS}/`) ? RULESETS : folder;

export function readFolder(given: string): Tree {
  const folder = realpathSync(given);
  const root = rootOf(folder);
  const top = topAbove(root);
  const known = top ? knownBelow(top, root) : undefined;
  const knownFolders = new Set([...(known?.keys() ?? [])].flatMap(foldersAbove));
  const temporary = toBytes(tmpdir());
  const entries = new Map<string, TreeFile>();

  function add(prefix: string): void {
    for (const item of readdirSync(onDisk(root, prefix), {
      encoding: 'latin1',
      withFileTypes: true,
    })) {
      const path = prefix + item.name;
      const full = onDisk(root, path);
      const state = known
        ? (known.get(path) ?? (ALWAYS_READ.test(path) && 'untracked'))
        : 'untracked';
      if (item.name === '.git') continue;
      if (item.isDirectory()) {
        // Our own files come and go in the temporary folder.
        if (full.toString('latin1') === temporary) continue;
        if (!known || knownFolders.has(path)) add(`${path}/`);
        else if (state) entries.set(path, SUBMODULE);
      } else if (state && !(state === 'untracked' && SUITES_OWN.test(path))) {
        if (item.isFile()) entries.set(path, { isLink: false, bytes: () => readFileSync(full) });
        if (item.isSymbolicLink())
          entries.set(path, { isLink: true, bytes: () => readlinkSync(full, 'buffer') });
      }
    }
  }
  add('');
  for (const [path, state] of known ?? [])
    if (state === 'not checked out' && !entries.has(path)) entries.set(path, unreadable(path));
  const localAttributes = top && known ? localAttributesOf(top) : undefined;
  return { entries, prefix: prefixOf(root, folder), localAttributes };
}

/** By path from `root`. Undefined if it merely lies in another project's clone, which tracks nothing of it. */
function knownBelow(top: string, root: string): Map<string, State> | undefined {
  const known = [...filesKnownTo(top, root)];
  if (root !== top && known.every(([, state]) => state === 'untracked')) return undefined;
  const { length } = prefixOf(top, root);
  return new Map(known.map(([path, state]) => [path.slice(length), state]));
}

const unreadable = (path: string): TreeFile => ({
  isLink: false,
  bytes() {
    throw new NoCheckout(
      `${textOf(path)} is committed, but this sparse checkout lacks it. Run: git sparse-checkout disable`,
    );
  },
});
