export interface Place {
  file: string;
  line: number;
  column: number;
}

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
  | 'lock-out'
  | 'not-applied'
  | 'bad-key'
  | 'shared-key'
  | 'weak-key'
  | 'idle-key'
  // Of Gitolite only:
  | 'ignored-line'
  | 'no-key'
  | 'late-member'
  | 'deny-read'
  | 'wide-refex';

/** With one of these the server does not do what the files say, or can no longer be administered. */
const ERRORS: Check[] = [
  'compile',
  'run-time-error',
  'not-applied',
  'lock-out',
  'bad-key',
  'shared-key',
];

export interface Finding extends Place {
  check: Check;
  severity: 'error' | 'warning';
  message: string;
  /** A request that shows it. */
  example?: { user?: string; repository?: string; ref?: string };
}

export function finding({ file, line, column }: Place, check: Check, message: string): Finding {
  const severity = ERRORS.includes(check) ? 'error' : 'warning';
  return { file, line, column, check, severity, message };
}

/** Each finding once, in the order of the files. */
export function inOrder(findings: Finding[]): Finding[] {
  return [...new Map(findings.map((one) => [JSON.stringify(one), one])).values()].sort((a, b) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
  );
}
