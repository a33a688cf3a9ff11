import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { ADMIN_REF, MAIN_RULES, type Tree } from '../vocabulary';

/** Reads the parts of a gitano-admin checkout that Gitano reads, following links. */
export function readCheckout(directory: string): Tree {
  return readParts(directory, 'gitano-admin', 'rules/core.lace', [
    'site.conf',
    'rules',
    'users',
    'groups',
    'global-hooks',
  ]);
}

/** The same for a checkout of a repository's admin ref. */
export function readAdminRef(directory: string): Tree {
  return readParts(directory, ADMIN_REF, MAIN_RULES, ['project.conf', 'rules']);
}

function readParts(directory: string, what: string, entry: string, parts: string[]): Tree {
  if (!existsSync(join(directory, entry))) {
    throw new Error(`${directory} has no ${entry}. Name the top folder of a checkout of ${what}.`);
  }
  const tree = new Map<string, string>();
  const read = (path: string, above: string[]): void => {
    const full = join(directory, path);
    const stats = statSync(full, { throwIfNoEntry: false });
    if (!stats) {
      throw new Error(
        `${full} is a link to ${readlinkSync(full)}, which is missing. Copy a ruleset with cp -rL.`,
      );
    }
    if (stats.isFile()) tree.set(path, readFileSync(full, 'utf8'));
    if (!stats.isDirectory() || above.includes(realpathSync(full))) return;
    for (const name of readdirSync(full).sort()) {
      if (!name.startsWith('.')) read(`${path}/${name}`, [...above, realpathSync(full)]);
    }
  };
  for (const part of parts) if (existsSync(join(directory, part))) read(part, []);
  return tree;
}
