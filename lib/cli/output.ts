export const FINDING = 1;
export const COULD_NOT_RUN = 2;

export const print = (text: string): void => void process.stdout.write(`${text}\n`);
export const note = (text: string): void => void process.stderr.write(`${text}\n`);
export const indent = (text: string): string => text.replace(/^/gm, '    ');
export const count = (number: number, noun: string): string =>
  `${number} ${noun}${number === 1 ? '' : 's'}`;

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
