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

/** Remembers a folder of small files. The function returned rewrites only what has changed since. */
export function snapshot(path: string): () => void {
  const kept = read(path);
  return () => restore(path, kept);
}

function read(path: string): Folder {
  return new Map(
    entriesOf(path).map((entry): [string, Entry] => {
      const full = join(path, entry.name);
      if (entry.isDirectory()) return [entry.name, read(full)];
      return [entry.name, entry.isFile() ? readFileSync(full) : readlinkSync(full)];
    }),
  );
}

function restore(path: string, kept: Folder): void {
  const intact = new Set<string>();
  for (const entry of entriesOf(path)) {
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
      restore(full, was);
    } else if (!intact.has(name)) {
      if (Buffer.isBuffer(was)) writeFileSync(full, was);
      else symlinkSync(was, full);
    }
  }
}

const entriesOf = (path: string): Dirent[] => readdirSync(path, { withFileTypes: true });
