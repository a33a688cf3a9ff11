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
import { removeFolder } from './folders';

/** A folder holds folders, files' contents and the targets of links. */
type Entry = Folder | Buffer | string;
type Folder = Map<string, Entry>;
type Covers = (path: string) => boolean;

/**
 * Remembers a folder of small files, or those of its paths that it `covers`. The function returned
 * rewrites only what has changed since.
 */
export function snapshot(path: string, covers: Covers = () => true): () => void {
  const kept = read(path, covers);
  return () => restore(path, kept, covers);
}

function read(path: string, covers: Covers): Folder {
  return new Map(
    entriesOf(path, covers).map((entry): [string, Entry] => {
      const full = join(path, entry.name);
      if (entry.isDirectory()) return [entry.name, read(full, covers)];
      return [entry.name, entry.isFile() ? readFileSync(full) : readlinkSync(full)];
    }),
  );
}

function restore(path: string, kept: Folder, covers: Covers): void {
  const intact = new Set<string>();
  for (const entry of entriesOf(path, covers)) {
    const [full, was] = [join(path, entry.name), kept.get(entry.name)];
    const isSame = Buffer.isBuffer(was)
      ? entry.isFile() && was.equals(readFileSync(full))
      : was !== undefined && entry.isDirectory() === was instanceof Map;
    if (isSame) intact.add(entry.name);
    else removeFolder(full);
  }
  for (const [name, was] of kept) {
    const full = join(path, name);
    if (was instanceof Map) {
      if (!intact.has(name)) mkdirSync(full);
      restore(full, was, covers);
    } else if (!intact.has(name)) {
      if (Buffer.isBuffer(was)) writeFileSync(full, was);
      else symlinkSync(was, full);
    }
  }
}

const entriesOf = (path: string, covers: Covers): Dirent[] =>
  readdirSync(path, { withFileTypes: true }).filter(({ name }) => covers(`${path}/${name}`));
