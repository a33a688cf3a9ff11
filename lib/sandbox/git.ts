import type { Files as Tree } from '../model/question';
import { moveRef } from '../system/git-directory';
import { ObjectStore, signatureOf, type Files } from '../system/git-objects';
import { ObjectReader } from '../system/git-reader';
import { capture } from './programs';
import type { Changes } from './site-copy';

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

export async function git(
  directory: string,
  args: string[],
  input: string | Buffer = '',
): Promise<string> {
  const { stdout } = await capture('git', ['--git-dir', directory, ...args], input);
  return stdout.toString();
}

/** Every file of a commit. Throws when `id` leads to none. */
export async function readTree(
  directory: string,
  id: string,
  encoding?: BufferEncoding,
): Promise<Tree> {
  const reader = new ObjectReader(directory, encoding);
  if ((await reader.peel(id)).type !== 'commit') throw new Error(`${id} is not a commit`);
  return reader.texts(id);
}

export interface Commit {
  changes: Changes;
  message: string;
  /** It starts the ref's history. */
  first?: boolean;
  /** Of the names and the contents. By default, UTF-8. */
  encoding?: BufferEncoding;
}

/** Adds commits to a ref, in one process. */
export async function commit(directory: string, ref: string, ...commits: Commit[]): Promise<void> {
  const script = commits.map(({ changes, message, first, encoding }, index) => {
    const data = (text: string): string => `data ${Buffer.byteLength(text, encoding)}\n${text}\n`;
    const lines = [
      `commit ${ref}\ncommitter ${COMMITTER} now\n${data(message)}`,
      first || index > 0 ? '' : `from ${ref}^0\n`,
      ...Object.entries(changes).map(([path, text]) =>
        text === undefined
          ? `D ${JSON.stringify(path)}\n`
          : `M 100644 inline ${JSON.stringify(path)}\n${data(text)}`,
      ),
    ];
    return Buffer.from(lines.join(''), encoding);
  });
  const settings = ['-c', 'core.fsync=none', '-c', 'fastimport.unpackLimit=0'];
  await git(
    directory,
    [...settings, 'fast-import', '--quiet', '--date-format=now'],
    Buffer.concat(script),
  );
}

/**
 * Commits a few files to a ref, with no process. They are laid over those of `parent`, at which the
 * ref must stand.
 */
export function commitFiles(
  directory: string,
  ref: string,
  { tree, message, parent }: { tree: Tree; message: string; parent?: { id: string; files: Files } },
): void {
  const store = new ObjectStore(directory);
  const files = new Map(parent?.files);
  for (const [path, text] of tree)
    files.set(path, { mode: '100644', id: store.write('blob', text) });
  const now = signatureOf(COMMITTER);
  const head = `tree ${store.tree(files)}\n${parent ? `parent ${parent.id}\n` : ''}`;
  const id = store.write('commit', `${head}author ${now}\ncommitter ${now}\n\n${message}\n`);
  moveRef(directory, ref, parent?.id, id);
}

export function applyChanges(tree: Tree, changes: Changes): Tree {
  const changed = new Map(tree);
  for (const [path, text] of Object.entries(changes)) {
    if (text === undefined) changed.delete(path);
    else changed.set(path, text);
  }
  return changed;
}
