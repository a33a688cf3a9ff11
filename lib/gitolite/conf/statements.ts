// Reads a gitolite.conf into statements, as Gitolite's Conf.pm does. It decides nothing.
import { posix } from 'node:path';
import { linesOf, unquote, type Files, type Line } from './lines';

export { MAIN_CONF, type Files } from './lines';

export interface GroupLine extends Line {
  kind: 'group';
  /** With its `@`. */
  name: string;
  /** As written. */
  members: string[];
}

export interface RepoLine extends Line {
  kind: 'repo';
  /** Names, patterns and groups. */
  names: string[];
}

export interface RuleLine extends Line {
  kind: 'rule';
  perm: string;
  /** As written: see `fullRefex`. None means every ref. */
  refexes: string[];
  /** Users, groups and roles. */
  users: string[];
  repo?: RepoLine;
}

/** Also `option` (a key under `gitolite-options.`), and `desc`, `owner` and `category` (under `gitweb.`). */
export interface ConfigLine extends Line {
  kind: 'config';
  key: string;
  value: string;
  repo?: RepoLine;
}

/** Gitolite warns of an `unknown` line, and ignores it. */
export type Statement =
  | GroupLine
  | RepoLine
  | RuleLine
  | ConfigLine
  | (Line & { kind: 'include'; included: string[] })
  | (Line & { kind: 'unknown' });

const RULE = /^(-|C|R|RW\+?(?:C?D?|D?C?)M?) (.* )?= (.+)/;
const words = (text = ''): string[] => text.split(' ').filter(Boolean);

/** An include is followed by the statements of its files. */
export function readConf(files: Files): Statement[] {
  let repo: RepoLine | undefined;
  return linesOf(files).map((line): Statement => {
    const { text, included } = line;
    if (included) return { ...line, kind: 'include', included };
    const [, name, members] = /^(@\S+) = (.*)/.exec(text) ?? [];
    if (name) return { ...line, kind: 'group', name, members: words(members) };
    if (text.startsWith('repo ')) {
      const names = words(text.slice(5)).map((word) => word.replace(/\.git$/, ''));
      return (repo = { ...line, kind: 'repo', names });
    }
    const [, perm, refexes, users] = RULE.exec(text) ?? [];
    if (perm)
      return { ...line, kind: 'rule', perm, refexes: words(refexes), users: words(users), repo };
    const [, key, value = ''] = /^config (.+) = ?(.*)/.exec(asConfig(text)) ?? [];
    if (key) return { ...line, kind: 'config', key, value: unquote(value), repo };
    return { ...line, kind: 'unknown' };
  });
}

function asConfig(text: string): string {
  return text
    .replace(/^option (?=\S+ = \S)/, 'config gitolite-options.')
    .replace(/^desc(?= = \S)/, 'config gitweb.description')
    .replace(/^(owner|category)(?= = \S)/, 'config gitweb.$1');
}

/** The pattern that Gitolite matches against the start of a ref. */
export function fullRefex(refex: string): string {
  if (refex.startsWith('NAME/')) return `VREF/${refex}`;
  return /^(refs|VREF)\//.test(refex) ? refex : `refs/heads/${refex}`;
}

/** Each group's members. A group within a group gives those that it has by that line. */
export function groupsOf(statements: Statement[]): Map<string, Set<string>> {
  const groups = new Map<string, Set<string>>();
  for (const statement of statements) {
    if (statement.kind !== 'group') continue;
    const all = groups.get(statement.name) ?? new Set();
    for (const member of expand(statement.members, groups)) all.add(member);
    groups.set(statement.name, all);
  }
  return groups;
}

/** Replaces each group that is defined with its members. */
export function expand(names: string[], groups: Map<string, Set<string>>): string[] {
  return names.flatMap((name) => [...(groups.get(name) ?? [name])]);
}

/** Whose key a file is, if it is one. `ann@laptop.pub` is ann's, and `ann@example.com.pub` is not. */
export function keyHolder(path: string): string | undefined {
  if (!/^keydir\/.*\.pub$/s.test(path)) return undefined;
  return posix.basename(path).replace(/(@[^.]+)?\.pub$/, '');
}

/** Those with a key, and those whom rules name. Roles, `daemon` and `gitweb` are people only with a key. */
export function usersOf(files: Files, roles: readonly string[]): string[] {
  const statements = readConf(files);
  const named = statements.flatMap((line) => (line.kind === 'rule' ? line.users : []));
  const holders = [...files.keys()].flatMap((path) => keyHolder(path) ?? []);
  const others = ['CREATOR', 'daemon', 'gitweb', ...roles];
  return [...new Set([...holders, ...expand(named, groupsOf(statements))])]
    .filter((name) => !name.startsWith('@') && (!others.includes(name) || holders.includes(name)))
    .sort();
}

/** For a server whose rc file is unknown: the names in capitals that have rights and no key. */
export function likelyRoles(files: Files): string[] {
  const holders = new Set([...files.keys()].map(keyHolder));
  return usersOf(files, []).filter((name) => /^[A-Z][A-Z\d_]*$/.test(name) && !holders.has(name));
}

/** Groups that are given rights, or put in other groups, and that no line defines. */
export function undefinedGroups(files: Files): string[] {
  const statements = readConf(files);
  const groups = groupsOf(statements);
  const named = statements.flatMap((line) =>
    line.kind === 'rule' ? line.users : line.kind === 'group' ? line.members : [],
  );
  return [...new Set(named)].filter((name) => /^@(?!all$)/.test(name) && !groups.has(name));
}
