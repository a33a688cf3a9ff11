// What a folder or a commit holds. A path has a character for each byte, as a name need not be UTF-8.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { toBytes } from '../bytes';

export interface TreeFile {
  /** Its bytes are then the path that it leads to. */
  isLink: boolean;
  bytes(): Buffer;
}

export interface Tree {
  /** By path. A submodule is an empty file, as a server gets nothing of what is in it. */
  entries: ReadonlyMap<string, TreeFile>;
  /** Where the checkout lies among the entries: '', or a path that ends in a slash. */
  prefix: string;
  /** The repository's own info/attributes. */
  localAttributes?: Buffer;
}

/** There is no checkout here, or it is not known what a server would make of it. */
export class NoCheckout extends Error {}

export const SUBMODULE: TreeFile = { isLink: false, bytes: () => Buffer.of() };

/** A path below a folder, as `node:fs` takes it. */
export const onDisk = (folder: string, path: string): Buffer =>
  Buffer.from(`${toBytes(folder)}/${path}`, 'latin1');

/** `a/b/c` lies in `a` and in `a/b`. */
export const foldersAbove = (path: string): string[] =>
  [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

/** Writes plain files, and never a link. `encoding` is that of the paths, and of contents that are text. */
export function writeFiles(
  folder: string,
  files: Iterable<[path: string, contents: Buffer | string]>,
  encoding: BufferEncoding = 'latin1',
): void {
  for (const [name, contents] of files) {
    const path = Buffer.from(name, encoding).toString('latin1');
    mkdirSync(onDisk(folder, dirname(path)), { recursive: true });
    writeFileSync(onDisk(folder, path), contents, encoding);
  }
}
