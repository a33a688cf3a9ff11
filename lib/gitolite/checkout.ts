// The files of gitolite-admin that Gitolite is given.
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import type { Files } from '../model/question';
import { textOf } from '../system/bytes';
import { filesIn, type File } from '../system/checkout/files';
import { readFolder } from '../system/checkout/folder';
import { NoCheckout, type Tree } from '../system/checkout/tree';
import { MAIN_CONF, readConf } from './conf/statements';

/** In the server's own copy, ~/.gitolite, these are Gitolite's. */
const SERVERS_OWN = /^(hooks|logs)\//;
/** Conf files, keys and the site's own code. Of any other file, only the name counts. */
const READ =
  /conf$|^keydir\/.*\.pub$|^local\/|(^|\/)(VREF|hooks|triggers|commands|syntactic-sugar)\//s;

/** The text of a symbolic link in keydir. Gitolite takes no key from one. */
export const LINKED_KEY = 'This is a symbolic link.\n';

export function readGitoliteCheckout(folder: string): Files {
  const isOnServer = basename(realpathSync(folder)) === '.gitolite';
  return gitoliteFiles(readFolder(folder), (path) => !(isOnServer && SERVERS_OWN.test(path)));
}

/** Every file, since an `include` can name any. */
export function gitoliteFiles(tree: Tree, includes: (path: string) => boolean = () => true): Files {
  const found = filesIn(tree, { includes, mustBeExact: (path) => READ.test(path) });
  const files = new Map(
    [...found].map(([path, { bytes, source }]) => [
      path,
      path.startsWith('keydir/') && source !== path ? LINKED_KEY : bytes.toString('latin1'),
    ]),
  );
  if ([...found].some(([path, { source }]) => source !== path)) refuseTwoNames(files, found);
  return files;
}

/** Gitolite includes a file only once, whatever its name. Given copies, it would include each. */
function refuseTwoNames(files: Files, found: Map<string, File>): void {
  const names = new Map<string | undefined, string>();
  for (const path of [MAIN_CONF, ...readConf(files).flatMap(({ included = [] }) => included)]) {
    const source = found.get(path)?.source;
    if (names.has(source))
      throw new NoCheckout(
        textOf(
          `${names.get(source)} and ${path} are one file, by a link. Include only one of them.`,
        ),
      );
    names.set(source, path);
  }
}
