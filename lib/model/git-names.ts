// The names that git allows. A server may allow fewer.
import type { Names } from './kinds';
import { PLAIN_FILE } from './question';

export const BRANCHES = '^refs/heads/';
export const TAGS = '^refs/tags/';

/** As `git check-ref-format` has them, and deep enough for a server to take. */
export const REFS: Names = {
  noun: 'refs',
  is: '^refs(/[^\\0- \\x7f~^:?*[\\\\/]+){2,}$',
  isNot: ['\\.\\.', '@\\{', '/\\.', '\\.lock(/|$)', '\\.$'],
  always: [BRANCHES, TAGS],
  usual: ['refs/heads/master', 'refs/heads/topic', 'refs/tags/nightly', 'refs/notes/commits'],
};

export const PATHS: Names = {
  noun: 'files',
  is: '^[^\\0/]+(/[^\\0/]+)*$',
  isNot: ['(^|/)(\\.|\\.\\.|\\.[gG][iI][tT])(/|$)'],
  always: [],
  usual: [PLAIN_FILE],
};
