// A conf as Gitolite keeps it once it is compiled.

/** One permission on one refex for one user, group or role. A line of the conf makes several. */
export interface Rule {
  /** Rules are tried in this order. */
  order: number;
  perm: string;
  /** In full, as in `refs/heads/master$`. */
  refex: string;
  /** A role has an `@`, as a group has. */
  who: string;
}

/** Options have keys under `gitolite-options.`. */
export interface Setting {
  order: number;
  key: string;
  value: string;
}

export interface Paragraph {
  rules: Rule[];
  settings: Setting[];
}

/** What a repository's folder on the server says of it. */
export interface Folder {
  creator: string;
  roles: [role: string, member: string][];
  /** The groups that `template-data` puts it in. */
  templates: string[];
}

export interface Tables {
  /** By the name, pattern or group of a `repo` line. */
  paragraphs: Map<string, Paragraph>;
  /** The keys of `paragraphs` that stand for one repository alone. Any other is also tried as a pattern. */
  plain: Set<string>;
  /** For each member, its groups, direct or not. */
  groupsOf: Map<string, string[]>;
  /** Each line that adds to a group, as written. */
  groupLines: { group: string; members: string[] }[];
  /** The repositories that exist. */
  folders: Map<string, Folder>;
}

export const emptyTables = (): Tables => ({
  paragraphs: new Map(),
  plain: new Set(),
  groupsOf: new Map(),
  groupLines: [],
  folders: new Map(),
});

export const isPlainName = (name: string): boolean => /^[0-9a-z][-\w.@/+]*$/i.test(name);
export const isUserName = (name: string): boolean => /^[0-9a-z][-\w.@+]*$/i.test(name);

/** Reads lines such as `READERS = ann bob`, as in a repository's gl-perms. */
export function rolesIn(lines: string[]): Folder['roles'] {
  return lines.flatMap((line) => {
    const [role = '#', ...members] = line.replace('=', ' ').trim().replace(/^@/, '').split(/\s+/);
    return role.startsWith('#') ? [] : members.map((member): [string, string] => [role, member]);
  });
}
