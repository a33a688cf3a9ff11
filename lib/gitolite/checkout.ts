import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN_CONF } from './conf/statements';

/** What Gitolite reads of its admin repository. */
export const isRead = (path: string): boolean =>
  /\.conf$|^keydir\/.*\.pub$/.test(path) && !path.split('/').includes('..');

/** The conf files and keys of a gitolite-admin checkout. */
export function readGitoliteCheckout(directory: string): Map<string, string> {
  if (!existsSync(join(directory, MAIN_CONF))) {
    throw new Error(
      `${directory} has no ${MAIN_CONF}. Name the top folder of a checkout of gitolite-admin.`,
    );
  }
  const paths = pathsIn(directory).filter(isRead);
  return new Map(paths.map((path) => [path, readFileSync(join(directory, path), 'utf8')]));
}

/** Every file but hidden ones and npm's, following links. */
export function pathsIn(directory: string, above: string[] = []): string[] {
  const real = realpathSync(directory);
  if (above.includes(real)) return [];
  return readdirSync(directory)
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .sort()
    .flatMap((name) => {
      const stats = statSync(join(directory, name), { throwIfNoEntry: false });
      if (!stats?.isDirectory()) return stats?.isFile() ? name : [];
      return pathsIn(join(directory, name), [...above, real]).map((path) => `${name}/${path}`);
    });
}
