import { LaceError } from './error';
import { LIMITS } from './limits';

/** Refuses a file that Gitano could not read at all, naming the cause and the cure. */
export function checkEncoding(source: string, file: string): void {
  const problem = problemWith(source);
  if (problem) throw new LaceError({ file, line: 1, column: 1 }, problem);
}

function problemWith(source: string): string | undefined {
  if (Buffer.byteLength(source) > LIMITS.fileBytes) {
    return 'the file is larger than the limit of 1 MiB; split it';
  }
  if (source.includes('\0')) {
    return 'the file looks like UTF-16, which Gitano cannot read; save it as UTF-8';
  }
  if (source.startsWith('\uFEFF')) {
    return 'the file starts with a byte-order mark, which Gitano cannot read; save it as UTF-8 without BOM';
  }
  return undefined;
}
