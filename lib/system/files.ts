// Writing files on a disk that may be full.
import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** More than a file system frees by itself between a write that failed and the next. */
const ROOM_BYTES = 64 * 1024;

/** The file gets all of `contents`, or stays as it was. Its folders are made. */
export function writeWhole(path: string, contents: string | Uint8Array, mode?: number): void {
  const draft = draftIn(dirname(path));
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, contents, { flag: 'wx', mode });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw new Error(`Could not write ${path}: ${causeOf(error)}.`, { cause: error });
  }
}

/**
 * Throws if the disk of a temporary folder is full. Call it after a program that does not check its
 * own writes, as Gitolite does not: its files may have been cut short.
 */
export function checkRoom(folder: string): void {
  const probe = draftIn(folder);
  try {
    writeFileSync(probe, Buffer.alloc(ROOM_BYTES));
  } catch (error) {
    const cure = 'Make room there, or set TMPDIR to another folder.';
    throw new Error(`Could not write in ${folder}: ${causeOf(error)}. ${cure}`, { cause: error });
  } finally {
    rmSync(probe, { force: true });
  }
}

/** The words of a system error, such as `no space left on device`. */
export function causeOf(error: unknown): string {
  const { message } = error as Error;
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

const draftIn = (folder: string): string => join(folder, `.gitano-acl-${randomUUID()}`);
