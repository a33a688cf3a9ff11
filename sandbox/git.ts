import { execa } from 'execa';
import type { Tree } from '../lace/gitano';

/** New contents by path. Undefined removes the file. */
export type Changes = Record<string, string | undefined>;

/** For every child of the sandbox: nothing of the caller's git settings or locale reaches it. */
export const ISOLATED = {
  extendEnv: false,
  env: {
    PATH: process.env.PATH,
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: '/dev/null',
  },
  // Ctrl-C must leave the server running until the suite has cleaned up.
  detached: true,
} as const;

/** Settings for a git child, as environment variables. */
export function gitSettings(settings: Record<string, string>): Record<string, string> {
  const entries = Object.entries(settings);
  return Object.fromEntries([
    ['GIT_CONFIG_COUNT', String(entries.length)],
    ...entries.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]),
  ]) as Record<string, string>;
}

export async function git(directory: string, args: string[], input = ''): Promise<string> {
  return (await execa('git', ['--git-dir', directory, ...args], { ...ISOLATED, input })).stdout;
}

/** Every file of a commit. Throws when `revision` is none. */
export async function readTree(directory: string, revision: string): Promise<Tree> {
  const listing = await git(directory, ['ls-tree', '-r', '-z', `${revision}^{commit}`]);
  const files = [...listing.matchAll(/\d+ blob (\w+)\t([^\0]*)\0/g)];
  const { stdout } = await execa(
    'git',
    ['--git-dir', directory, 'cat-file', '--batch=%(objectsize)'],
    {
      ...ISOLATED,
      input: files.map(([, id]) => `${id}\n`).join(''),
      encoding: 'buffer',
      stripFinalNewline: false,
    },
  );
  const bytes = Buffer.from(stdout);
  let at = 0;
  return new Map(
    files.map(([, , path = '']) => {
      const start = bytes.indexOf('\n', at) + 1;
      const end = start + Number(bytes.toString('utf8', at, start));
      at = end + 1;
      return [path, bytes.toString('utf8', start, end)];
    }),
  );
}

/** Commits changes on top of a ref, or as its first commit, in one process. */
export async function commit(
  directory: string,
  ref: string,
  { changes, message, first = false }: { changes: Changes; message: string; first?: boolean },
): Promise<void> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const edits = Object.entries(changes).map(([path, text]) =>
    text === undefined
      ? `D ${JSON.stringify(path)}\n`
      : `M 100644 inline ${JSON.stringify(path)}\n${data(text)}`,
  );
  const header = `commit ${ref}\ncommitter Gitano sandbox <sandbox@localhost> now\n${data(message)}`;
  const script = [header, first ? '' : `from ${ref}^0\n`, ...edits].join('');
  await git(
    directory,
    ['-c', 'core.fsync=none', 'fast-import', '--quiet', '--date-format=now'],
    script,
  );
}

export function applyChanges(tree: Tree, changes: Changes): Tree {
  const changed = new Map(tree);
  for (const [path, text] of Object.entries(changes)) {
    if (text === undefined) changed.delete(path);
    else changed.set(path, text);
  }
  return changed;
}
