import {
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
  type Dirent,
} from 'node:fs';
import { join } from 'node:path';
import { toBytes } from './bytes';
import { removeFolder } from './folders';

/** A folder holds folders, files' contents and the targets of links. */
type Contents = Folder | Buffer | string;
type Folder = Map<string, Contents>;
type Covers = (path: string) => boolean;

/**
 * Remembers a folder of small files, or those of its paths that it `covers`. The function returned
 * rewrites only what has changed since.
 */
export function snapshot(path: string, covers: Covers = () => true): () => void {
  const kept = read(toBytes(path), covers);
  return () => restore(toBytes(path), kept, covers);
}

function read(path: string, covers: Covers): Folder {
  return new Map(
    entriesOf(path, covers).map((entry): [string, Contents] => {
      const full = join(path, entry.name);
      if (entry.isDirectory()) return [entry.name, read(full, covers)];
      return [
        entry.name,
        entry.isFile() ? readFileSync(bytesOf(full)) : readlinkSync(bytesOf(full)),
      ];
    }),
  );
}

function restore(path: string, kept: Folder, covers: Covers): void {
  const intact = new Set<string>();
  for (const entry of entriesOf(path, covers)) {
    const [full, was] = [join(path, entry.name), kept.get(entry.name)];
    const isSame = Buffer.isBuffer(was)
      ? entry.isFile() && was.equals(readFileSync(bytesOf(full)))
      : was !== undefined && entry.isDirectory() === was instanceof Map;
    if (isSame) intact.add(entry.name);
    else removeFolder(bytesOf(full));
  }
  for (const [name, was] of kept) {
    const full = join(path, name);
    if (was instanceof Map) {
      if (!intact.has(name)) mkdirSync(bytesOf(full));
      restore(full, was, covers);
    } else if (!intact.has(name)) {
      if (Buffer.isBuffer(was)) writeFileSync(bytesOf(full), was);
      else symlinkSync(was, bytesOf(full));
    }
  }
}

const entriesOf = (path: string, covers: Covers): Dirent[] =>
  readdirSync(bytesOf(path), { encoding: 'latin1', withFileTypes: true }).filter(({ name }) =>
    covers(`${path}/${name}`),
  );

/** A path here has a character for each byte, as a name need not be UTF-8. */
const bytesOf = (path: string): Buffer => Buffer.from(path, 'latin1');
