/** A position in a source file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

/** A fault in a rules or configuration file, found while compiling or while deciding. */
export class LaceError extends Error implements Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The message without its position. */
  readonly problem: string;

  constructor({ file, line, column }: Position, problem: string) {
    super(`${file}:${line}:${column}: ${problem}`);
    this.name = 'LaceError';
    this.file = file;
    this.line = line;
    this.column = column;
    this.problem = problem;
  }
}

/** Runs `work`, and adds a LaceError to `errors` where it would have been thrown. */
export function collecting<T>(errors: LaceError[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof LaceError)) throw error;
    errors.push(error);
    return undefined;
  }
}
