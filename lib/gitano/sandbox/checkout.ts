// The files of gitano-admin, and of a repository's admin ref, that Gitano reads.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Files } from '../../model/question';
import { textOf } from '../../system/bytes';
import { filesIn } from '../../system/checkout/files';
import { readFolder } from '../../system/checkout/folder';
import type { Tree } from '../../system/checkout/tree';
import { ADMIN_REF, MAIN_RULES } from '../vocabulary';

export const SITE_PARTS =
  /^(site\.conf|server-snapshot\.json|rules|users|groups|global-hooks)(\/|$)/;
const ADMIN_REF_PARTS = /^(project\.conf|rules)(\/|$)/;

export const readCheckout = (folder: string): Files =>
  gitanoFiles(treeWith('rules/core.lace', folder, 'gitano-admin'));

export const readAdminRef = (folder: string): Files =>
  gitanoFiles(treeWith(MAIN_RULES, folder, ADMIN_REF), ADMIN_REF_PARTS);

export function gitanoFiles(tree: Tree, parts = SITE_PARTS): Files {
  const files = filesIn(tree, { includes: (path) => parts.test(path) });
  return new Map([...files].map(([path, { bytes }]) => [textOf(path), bytes.toString()]));
}

function treeWith(entry: string, folder: string, what: string): Tree {
  if (existsSync(join(folder, entry))) return readFolder(folder);
  throw new Error(`${folder} has no ${entry}. Name the top folder of a checkout of ${what}.`);
}
