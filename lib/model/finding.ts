// What `lint` reports, whatever the kind of server.
import { uniqueBy } from './lists';
import type { Files } from './question';

export interface Place {
  file: string;
  line: number;
  column: number;
}

export type Check =
  | 'compile'
  | 'unreachable'
  | 'unknown-group'
  | 'lock-out'
  | 'bad-key'
  | 'shared-key'
  | 'weak-key'
  | 'aside-key'
  | 'idle-key'
  // Of Gitano only:
  | 'run-time-error'
  | 'unclosed'
  | 'unused'
  | 'unknown-key'
  | 'unknown-operation'
  | 'ref-on-basic'
  | 'user-prefix'
  | 'anonymous-write'
  | 'admin-ref'
  | 'open-as'
  | 'old-dialect'
  | 'odd-character'
  | 'unknown-value'
  | 'unknown-user'
  // Of Gitolite only:
  | 'not-applied'
  | 'ignored-line'
  | 'no-key'
  | 'late-member'
  | 'deny-read'
  | 'wide-refex'
  | 'empty-refex'
  | 'name-without-deny'
  | 'quoted-path'
  | 'admin-pattern'
  | 'open-sudo'
  | 'stock-rc'
  | 'not-checked';

/** With an error, the server does not do what the files say. A note says what the result rests on. */
const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** The server would not take the files, so no comment can accept one of these. */
const FATAL: Check[] = ['compile', 'not-applied'];
const ERRORS: Check[] = [...FATAL, 'run-time-error', 'lock-out', 'bad-key', 'shared-key'];
const NOTES: Check[] = ['stock-rc', 'not-checked'];

export interface Finding extends Place {
  check: Check;
  severity: Severity;
  message: string;
  /** The same for findings that differ only in names. By default, the message. */
  cause?: string;
  /** A request that shows it. */
  example?: { user?: string; repository?: string; ref?: string };
}

export function finding(
  { file, line, column }: Place,
  check: Check,
  message: string,
  more?: Pick<Finding, 'cause' | 'example'>,
): Finding {
  const severity = ERRORS.includes(check) ? 'error' : NOTES.includes(check) ? 'note' : 'warning';
  return { file, line, column, check, severity, message, ...more };
}

export const topOf = (file: string): Place => ({ file, line: 1, column: 1 });

/** Each finding once, in the order of the files. */
export function inOrder(findings: Finding[]): Finding[] {
  return uniqueBy(findings, (one) => JSON.stringify(one)).sort((a, b) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
  );
}

export const errorsFirst = (findings: Finding[]): Finding[] =>
  SEVERITIES.flatMap((severity) => findings.filter((one) => one.severity === severity));

const ACCEPT = /\blint: ?accept ([-a-z]+(?:, ?[-a-z]+)*)/;
const COMMENT = /^\s*(#|--|\/\/)/;

/** Leaves out each finding whose line, or a line of comment just above it, says `lint: accept CHECK`. */
export function notAccepted(findings: Finding[], files: Files): Finding[] {
  const accepted = new Set<string>();
  for (const [file, text] of files) {
    for (const [index, line] of ACCEPT.test(text) ? text.split('\n').entries() : []) {
      for (const check of ACCEPT.exec(line)?.[1]?.split(/, ?/) ?? [])
        accepted.add(`${file}:${index + (COMMENT.test(line) ? 2 : 1)} ${check}`);
    }
  }
  return findings.filter(
    ({ file, line, check }) => FATAL.includes(check) || !accepted.has(`${file}:${line} ${check}`),
  );
}
