// What `lint` reports, whatever the kind of server.

import type { Case } from './claim';
import { uniqueBy } from './lists';
import type { Files } from './question';

export interface Position {
  file: string;
  line: number;
  column: number;
}

/** Each check, with a title for someone who does not know the server's own words. */
export const TITLES = {
  compile: 'The server refuses these files',
  unreachable: 'A rule that never decides',
  'unknown-group': 'A group that does not exist',
  'lock-out': 'No administrator can get in',
  'bad-key': 'A key that does not work',
  'shared-key': 'One key under two names',
  'weak-key': 'A weak key',
  'aside-key': 'A key that was put aside and still works',
  'idle-key': 'A key that nothing needs',
  'not-checked': 'Something that could not be checked',
  snapshot: 'What is known of the server',
  'departed-holder': 'Someone who has gone still holds a role',
  // Ways round the rules:
  'past-rules': 'A feature that goes past the rules',
  'open-sudo': 'Someone can run commands as any user',
  'open-as': 'Someone can act as another user',
  'self-grant': 'Someone can give themselves more rights',
  'denied-but-public': 'Someone is refused what the public may read',
  alias: 'One repository answers to the name of another',
  'symbolic-ref': 'A guarded branch can be pointed at another',
  'replace-refs': 'History can be rewritten by ordinary pushes',
  'delete-and-create': 'History can be rewritten by deleting it first',
  'renamed-away': 'A guarded file can be renamed away',
  'by-copy': 'A copy or a new name gets round the rules',
  'other-route': 'Another request has the same effect',
  // Of Gitano only:
  'run-time-error': 'A rule that fails for some requests',
  unclosed: 'A quote or bracket that is never closed',
  unused: 'Something that no rule uses',
  'unknown-key': 'A word that Gitano does not know',
  'unknown-operation': 'An operation that does not exist',
  'ref-on-basic': 'A branch is tested before it is known',
  'user-prefix': "One user's name can begin another's",
  'anonymous-write': 'The public can push',
  'admin-ref': "Someone can change a repository's own rules",
  'old-dialect': 'A form that newer Gitano rejects',
  'odd-character': 'A character that only looks right',
  'unknown-value': 'A value that never occurs',
  'unknown-user': 'A user who does not exist',
  // Of Gitolite only:
  'not-applied': 'The server would not apply this',
  'ignored-line': 'A line that does nothing',
  'no-key': 'A user with rights and no key',
  'late-member': 'A member who is added too late',
  'deny-read': 'Someone who is denied can still read',
  'wide-refex': 'A rule covers more names than it seems to',
  'empty-refex': 'A rule covers no branch, tag or file',
  'name-without-deny': 'A rule on files limits nobody',
  'ref-without-deny': 'A branch or tag is not kept for those it names',
  'creator-creates': 'CREATOR cannot create a repository',
  'quoted-path': 'A guard misses files with unusual names',
  'admin-pattern': 'A pattern lets someone change the rules',
  'stock-rc': 'A stock server refuses this line',
  'public-by-role': 'A role has made a repository public',
  'kept-on-server': 'The server keeps what the conf no longer says',
};

export type LintCheck = keyof typeof TITLES;

/** With an error, the server does not do what the files say. A note says what the result rests on. */
const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** The server would not take the files, so no comment can accept one of these. */
const FATAL: LintCheck[] = ['compile', 'not-applied'];
const ERRORS: LintCheck[] = [...FATAL, 'run-time-error', 'lock-out', 'bad-key', 'shared-key'];
const NOTES: LintCheck[] = ['snapshot', 'stock-rc', 'not-checked'];

export interface Finding extends Position {
  check: LintCheck;
  severity: Severity;
  message: string;
  /** The same for findings that differ only in names. By default, the message. */
  cause?: string;
  /** A request that shows it. */
  example?: { user?: string; repository?: string; ref?: string };
  /**
   * For a way round the rules: its `question` is refused when it is asked plainly, and its `steps`
   * bring it about for each of its `people`. Such findings come worst first.
   */
  chain?: Case;
}

export interface LintOptions {
  /** Warnings and notes may be left out, which is quicker. */
  errorsOnly?: boolean;
}

export function finding(
  { file, line, column }: Position,
  check: LintCheck,
  message: string,
  more?: Pick<Finding, 'cause' | 'example' | 'chain'>,
): Finding {
  const severity = ERRORS.includes(check) ? 'error' : NOTES.includes(check) ? 'note' : 'warning';
  return { file, line, column, check, severity, message, ...more };
}

export const topOf = (file: string): Position => ({ file, line: 1, column: 1 });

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
        for (const below of COMMENT.test(line) ? [1, 2] : [1])
          accepted.add(`${file}:${index + below} ${check}`);
    }
  }
  return findings.filter(
    ({ file, line, check }) => FATAL.includes(check) || !accepted.has(`${file}:${line} ${check}`),
  );
}
