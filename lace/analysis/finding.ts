import type { Place } from '../error';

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
  | 'old-dialect';

export interface Finding extends Place {
  check: Check;
  message: string;
}

export function finding({ file, line, column }: Place, check: Check, message: string): Finding {
  return { file, line, column, check, message };
}
