// Refuses files that git converts on their way into a commit or out of one.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { textOf } from '../bytes';
import { outputOf } from '../child';
import { removeFolder } from '../folders';
import { makeGitDirectory } from '../git-directory';
import { NoCheckout, writeFiles, type Tree } from './tree';

const CONVERSIONS = ['filter', 'ident', 'working-tree-encoding', 'eol'];
/** Values with which a file stays as it is. */
const HARMLESS = /^\S+=(unspecified|unset)$|^eol=lf$/;

/** Git itself matches the patterns. It is given only the attributes, and a configuration of ours. */
export function refuseConversions({ entries, localAttributes }: Tree, paths: string[]): void {
  const files = [...entries]
    .filter(([path]) => basename(path) === '.gitattributes')
    .map(([path, entry]): [string, Buffer] => [path, entry.bytes()]);
  if (localAttributes) files.push(['.git/info/attributes', localAttributes]);
  if (!files.some(([, bytes]) => CONVERSIONS.some((name) => bytes.includes(name)))) return;

  const folder = mkdtempSync(join(tmpdir(), 'gitano-acl-attributes-'));
  try {
    makeGitDirectory(join(folder, '.git'), false, 'sha1');
    writeFiles(folder, files);
    const args = ['-C', folder, 'check-attr', '-z', '--stdin', ...CONVERSIONS];
    const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
    const answers = outputOf('git', args, env, paths.map((path) => `${path}\0`).join(''));
    for (const [, path = '', name, value] of answers.matchAll(/(.*?)\0(.*?)\0(.*?)\0/gs)) {
      if (HARMLESS.test(`${name}=${value}`)) continue;
      throw new NoCheckout(
        `${textOf(path)} has the git attribute ${name}, so the server may read other bytes than these. Take it out of .gitattributes or .git/info/attributes.`,
      );
    }
  } finally {
    removeFolder(folder);
  }
}
