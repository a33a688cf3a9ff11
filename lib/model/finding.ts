import type { Place } from '../gitano/lace/error';

export type Check =
  | 'compile'
  | 'run-time-error'
  | 'unclosed'
  | 'unreachable'
  | 'unused'
  | 'unknown-key'
  | 'unknown-operation'
  | 'ref-on-basic'
  | 'user-prefix'
  | 'anonymous-write'
  | 'admin-ref'
  | 'old-dialect'
  | 'odd-character'
  | 'unknown-value'
  | 'unknown-group'
  | 'unknown-user'
  // Of Gitolite only:
  | 'ignored-line'
  | 'no-key'
  | 'late-member'
  | 'deny-read'
  | 'wide-refex'
  | 'lock-out';

export interface Finding extends Place {
  check: Check;
  message: string;
  /** A request that shows it. */
  example?: { user?: string; repository?: string; ref?: string };
}

export function finding({ file, line, column }: Place, check: Check, message: string): Finding {
  return { file, line, column, check, message };
}

/** Each finding once, in the order of the files. */
export function inOrder(findings: Finding[]): Finding[] {
  return [...new Map(findings.map((one) => [JSON.stringify(one), one])).values()].sort((a, b) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
  );
}
