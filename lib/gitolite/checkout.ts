// Reads a checkout of gitolite-admin.
import { isUtf8 } from 'node:buffer';
import { lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Files } from '../model/question';

/** A suite that is kept in the checkout makes these, and they are never pushed. */
const NOT_PUSHED = /(^|\/)(\.git|node_modules)$|^reports$/;
/** In the server's own copy, ~/.gitolite, these are Gitolite's. */
const SERVERS_OWN = /^(hooks|logs)$/;

/** The text of a symbolic link in keydir. Gitolite takes no key from one. */
export const LINKED_KEY = 'This is a symbolic link.\n';

/** Every file, since an `include` can name any. Other links are followed. */
export function readGitoliteCheckout(folder: string): Files {
  const files = new Map<string, string>();
  const isOnServer = basename(realpathSync(folder)) === '.gitolite';
  const isLeftOut = (path: string): boolean =>
    NOT_PUSHED.test(path) || (isOnServer && SERVERS_OWN.test(path));
  function read(directory: Buffer, prefix: string, above: string[]): void {
    const real = realpathSync.native(directory, 'latin1');
    if (above.includes(real)) return;
    for (const name of readdirSync(directory, 'buffer').sort((a, b) => a.compare(b))) {
      const [full, path] = [
        Buffer.concat([directory, Buffer.from('/'), name]),
        prefix + asText(name),
      ];
      const stats = isLeftOut(path) ? undefined : statSync(full, { throwIfNoEntry: false });
      if (path.startsWith('keydir/') && lstatSync(full).isSymbolicLink())
        files.set(path, LINKED_KEY);
      else if (stats?.isDirectory()) read(full, `${path}/`, [...above, real]);
      else if (stats?.isFile()) files.set(path, asText(readFileSync(full)));
    }
  }
  read(Buffer.from(folder), '', []);
  return files;
}

/** Gitolite works on bytes, so a name or a file in Latin-1 counts like any other. */
const asText = (bytes: Buffer): string => bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
