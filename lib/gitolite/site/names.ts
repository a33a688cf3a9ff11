// The names that Gitolite allows, and its patterns as the model's.
import { PATHS, REFS } from '../../model/git-names';
import type { Names } from '../../model/kinds';
import { CannotBeWorkedOut, matches, type Pattern } from '../../model/pattern';

export const ADMIN_REPOSITORY = 'gitolite-admin';
/** The users whose reading opens git:// and the web. */
export const PUBLIC_READERS = ['daemon', 'gitweb'];
export const PATH_RULE = 'VREF/NAME/';

/** Gitolite dies on any other character, and takes a ref with refs/tags/ in its middle for a tag. */
export const GITOLITE_REFS: Names = {
  ...REFS,
  isNot: [...REFS.isNot, '[^-\\w.@/+,]', '.refs/tags/'],
};

/** git prints such a path in quotes, and Gitolite matches what git prints. */
export const QUOTED = '[^ -~]|["\\\\]';
export const GITOLITE_PATHS: Names = {
  ...PATHS,
  labels: { [QUOTED]: 'names that git quotes, as it does those with an accent' },
};

export const REPOSITORIES: Names = {
  noun: 'repositories',
  is: '^[0-9a-zA-Z][-\\w.@+]*(/[-\\w.@+]+)*$',
  isNot: ['\\.\\.', '\\.git(/|$)', '/\\.(/|$)', 'CREATOR'],
  always: [],
  usual: ['project'],
};

export function asGitPrints(path: string): string {
  if (!new RegExp(QUOTED).test(path)) return path;
  const escape = (byte: number): string => {
    const char = String.fromCharCode(byte);
    const letter = 'abtnvfr"\\'['\x07\b\t\n\v\f\r"\\'.indexOf(char)];
    return letter
      ? `\\${letter}`
      : /[ -~]/.test(char)
        ? char
        : `\\${byte.toString(8).padStart(3, '0')}`;
  };
  return `"${[...Buffer.from(path)].map(escape).join('')}"`;
}

/** Perl's forms that JavaScript would misread. */
const TWINS: Record<string, string> = {
  '\\A': '^',
  '\\z': '$',
  '\\Z': '$',
  '{,': '{0,',
  '[]': '[\\]',
  '[^]': '[^\\]',
};

/** A pattern as JavaScript writes it. An escape that has no twin is made unreadable. */
export const fromPerl = (source: string): string =>
  source.replace(
    /\\x\{|\\.|\{,(?=\d+\})|\[\^?\]/g,
    (form) => TWINS[form] ?? (/\\(x\{|[^\WdDwWsSbBx\d_])/.test(form) ? `(?${form})` : form),
  );

export const withUser = (refex: string, user: string): string =>
  refex.replace('/USER/', () => `/${user}/`);

/** `skipped` is the start of the refex that the name does not have. */
export function refexPattern(refex: string, skipped = ''): Pattern {
  const shorten = (text: string): string =>
    skipped ? text.replace(skipped, '').replaceAll(`|${skipped}`, `|(^|${skipped})`) : text;
  const source = (who: string): string => `^${fromPerl(shorten(withUser(refex, who)))}`;
  return refex.includes('/USER/') ? source : source('');
}

export function repositoryPattern(name: string): Pattern {
  const source = (who: string): string =>
    `^${fromPerl(name).replace('CREATOR', who.replace(/[.+]/g, '\\$&'))}$`;
  return name.includes('CREATOR') ? source : source('');
}

/** CREATOR stands only for a whole word. Where a pattern leaves that open, one more tells such names apart. */
export const wordPatterns = (names: string[]): Pattern[] =>
  names.some((name) => /[^-/]CREATOR|CREATOR[^-/]/.test(name))
    ? [repositoryPattern('(.*\\W)?CREATOR(\\W.*)?')]
    : [];

/** Whether a pattern of the conf is found in a name. The automaton never backtracks, so it goes first. */
export function perlMatches(pattern: string, name: string): boolean {
  const source = fromPerl(pattern);
  try {
    return matches(source, name);
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut) || source.includes('(?')) throw error;
    return new RegExp(source).test(name);
  }
}
