import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { causeOf } from '../system/files';

export const FINDING = 1;
export const COULD_NOT_RUN = 2;

export const print = (text: string): void => void process.stdout.write(`${text}\n`);
export const note = (text: string): void => void process.stderr.write(`${text}\n`);
export const indent = (text: string): string => text.replace(/^/gm, '    ');
/** Ends a command that could not run. */
export function giveUp(message: string): never {
  note(`gitano-acl: ${message}`);
  process.exit(COULD_NOT_RUN);
}

/** Output that is cut short ends the command. That is no fault when a reader such as `head` has left. */
export function watchOutput(): void {
  const { stdout } = process;
  function stop(error: unknown): never {
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
    giveUp(`Could not write the output: ${causeOf(error)}.`);
  }
  stdout.on('error', stop);
  // Not by fstat: once Node has looked at a pipe, require() follows no links, and may load a second Cucumber.
  if ((stdout as object) instanceof Socket) return;
  // Node's own write to a file says nothing when only a part of it fits.
  stdout._write = (chunk: Buffer, _, done): void => {
    try {
      writeFileSync(stdout.fd, chunk);
    } catch (error) {
      stop(error);
    }
    done();
  };
}

/** Prints a result for programs or for people, and sets the exit status. */
export function report(
  json: boolean | undefined,
  result: object,
  lines: string[],
  isFinding: boolean,
): void {
  if (json) print(JSON.stringify(result, undefined, 2));
  else if (lines.length > 0) print(lines.join('\n'));
  if (isFinding) process.exitCode = FINDING;
}

/** Rounded down, so that 100 means all. */
export const percent = (part: number, whole: number): number =>
  whole === 0 ? 100 : Math.floor((part / whole) * 1000) / 10;
