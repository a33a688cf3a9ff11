import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Tree } from '../../lace/gitano';
import { ObjectStore, signatureOf } from '../../system/git-objects';
import { capture } from '../programs';
import type { Changes } from '../site-copy';

const COMMITTER = 'Gitano sandbox <sandbox@localhost>';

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
  const { stdout } = await capture('git', ['--git-dir', directory, ...args], input);
  return stdout.toString();
}

const MOST_LISTINGS = 100;
const listings = new Map<string, string>();

/** `git ls-tree` with folders. Rules look at the same few commits again and again, and an id is its contents. */
export async function listTree(directory: string, id: string): Promise<string> {
  const listing = listings.get(id) ?? (await git(directory, ['ls-tree', '-r', '-t', '-z', id]));
  if (listings.size > MOST_LISTINGS) listings.clear();
  listings.set(id, listing);
  return listing;
}

/** Every file of a commit. Throws when `revision` is none. */
export async function readTree(directory: string, revision: string): Promise<Tree> {
  const listing = await git(directory, ['ls-tree', '-r', '-z', `${revision}^{commit}`]);
  const files = [...listing.matchAll(/\d+ blob (\w+)\t([^\0]*)\0/g)];
  const ids = files.map(([, id]) => `${id}\n`).join('');
  const { stdout: bytes } = await capture(
    'git',
    ['--git-dir', directory, 'cat-file', '--batch=%(objectsize)'],
    ids,
  );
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

export interface Commit {
  changes: Changes;
  message: string;
  /** It starts the ref's history. */
  first?: boolean;
}

/** Adds commits to a ref, in one process. */
export async function commit(directory: string, ref: string, ...commits: Commit[]): Promise<void> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const script = commits.flatMap(({ changes, message, first }, index) => [
    `commit ${ref}\ncommitter ${COMMITTER} now\n${data(message)}`,
    first || index > 0 ? '' : `from ${ref}^0\n`,
    ...Object.entries(changes).map(([path, text]) =>
      text === undefined
        ? `D ${JSON.stringify(path)}\n`
        : `M 100644 inline ${JSON.stringify(path)}\n${data(text)}`,
    ),
  ]);
  const settings = ['-c', 'core.fsync=none', '-c', 'fastimport.unpackLimit=0'];
  await git(
    directory,
    [...settings, 'fast-import', '--quiet', '--date-format=now'],
    script.join(''),
  );
}

/** Starts a ref's history with a few files, and no process. */
export function startRef(directory: string, ref: string, tree: Tree, message: string): void {
  const store = new ObjectStore(directory);
  const files = new Map(
    [...tree].map(([path, text]) => [path, { mode: '100644', id: store.write('blob', text) }]),
  );
  const now = signatureOf(COMMITTER);
  const text = `tree ${store.tree(files)}\nauthor ${now}\ncommitter ${now}\n\n${message}\n`;
  mkdirSync(dirname(join(directory, ref)), { recursive: true });
  writeFileSync(join(directory, ref), `${store.write('commit', text)}\n`);
}

export function applyChanges(tree: Tree, changes: Changes): Tree {
  const changed = new Map(tree);
  for (const [path, text] of Object.entries(changes)) {
    if (text === undefined) changed.delete(path);
    else changed.set(path, text);
  }
  return changed;
}
