// Writing files on a disk that may be full.
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  mkdirSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** More than a file system frees by itself between a write that failed and the next. */
const ROOM_BYTES = 64 * 1024;

/** With less than this free, a write may have failed a moment before, or be about to. */
const LITTLE = { bytes: 4 * 1024 * 1024, files: 200 };
const LOOK_EVERY_MS = 50;
const MAKE_ROOM = 'Make room there, or set TMPDIR to another folder.';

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
    throw new Error(`Could not write in ${folder}: ${causeOf(error)}. ${MAKE_ROOM}`, {
      cause: error,
    });
  } finally {
    rmSync(probe, { force: true });
  }
}

/**
 * The function returned throws if a temporary folder's disk has been nearly full at any time since.
 * One look at the end would not do, as a run that fails for want of room frees what it took.
 */
export function watchRoom(folder: string): () => void {
  let wasShort = false;
  function look(): void {
    const { bavail, bsize, blocks, files, ffree } = statfsSync(folder);
    // A file system with no limit gives a total of 0.
    wasShort ||=
      (blocks > 0 && bavail * bsize < LITTLE.bytes) || (files > 0 && ffree < LITTLE.files);
  }
  look();
  setInterval(look, LOOK_EVERY_MS).unref();
  return () => {
    if (wasShort) throw new Error(`The disk of ${folder} is nearly full. ${MAKE_ROOM}`);
  };
}

/** Throws if no program in a temporary folder can be run. Git would pass over the hooks there. */
export function checkRunsPrograms(folder: string): void {
  const probe = draftIn(folder);
  writeFileSync(probe, '', { mode: 0o700 });
  try {
    accessSync(probe, constants.X_OK);
  } catch (error) {
    throw new Error(
      `No program can be run in ${dirname(folder)}, as on a disk that is mounted noexec. Set TMPDIR to another folder.`,
      { cause: error },
    );
  } finally {
    rmSync(probe);
  }
}

/** The words of a system error, such as `no space left on device`. */
export function causeOf(error: unknown): string {
  const { message } = error as Error;
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

const draftIn = (folder: string): string => join(folder, `.gitano-acl-${randomUUID()}`);
