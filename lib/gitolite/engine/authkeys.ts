// Asks Gitolite's own ssh-authkeys about key files, in a private home.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf } from '../../system/child';
import { removeFolder } from '../../system/folders';
import { makeHome, privateFolder, type GitoliteOptions } from './home';

/** `takes` puts the file's line in authorized_keys, whether or not sshd can read it there. */
export type Fate = 'takes' | 'skips' | 'dies';

export interface Answers {
  /** The rc file enables ssh-authkeys-split. */
  splits: boolean;
  /** By path. The rc file can change which names are allowed. */
  names: Map<string, { isPathAllowed: boolean; isUserAllowed: boolean }>;
  /** By the file's text. */
  fates: Map<string, Fate>;
}

export function askAuthkeys(
  names: [path: string, user: string][],
  texts: string[],
  options: GitoliteOptions,
): Answers {
  const folder = privateFolder(options);
  try {
    const { env } = makeHome(folder, options);
    mkdirSync(join(folder, 'doubtful'));
    texts.forEach((text, index) =>
      writeFileSync(join(folder, 'doubtful', String(index)), text, 'latin1'),
    );
    const script = join(__dirname, 'perl', 'authkeys.pl');
    const rows = outputOf('perl', [script], env, names.flat().join('\0')).split('\n');
    const [fates, allowed] = [
      rows.splice(-texts.length, texts.length),
      rows.splice(-names.length, names.length),
    ];
    return {
      splits: rows.at(-1) === '1',
      names: new Map(
        names.map(([path], at) => [
          path,
          { isPathAllowed: allowed[at]?.[0] === '1', isUserAllowed: allowed[at]?.[1] === '1' },
        ]),
      ),
      fates: new Map(texts.map((text, at) => [text, fates[at] as Fate])),
    };
  } finally {
    removeFolder(folder);
  }
}
