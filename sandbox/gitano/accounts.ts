import { LaceError } from '../../lace/error';
import type { Tree } from '../../lace/gitano';
import { listOf, parseClod, type Settings } from './clod';

export interface User {
  name: string;
  /** Its user.conf. */
  path: string;
  settings: Settings;
  /** Key lines by tag. */
  keys: Map<string, string>;
}

export interface Group {
  name: string;
  path: string;
  settings: Settings;
  members: string[];
  subgroups: string[];
}

const USER = /^(users\/(?:.+\/)?([^/]+))\/user\.conf$/;
const KEY = /^users\/(?:.+\/)?([^/]+)\/([^/]+)\.key$/;
const GROUP = /^groups\/(?:.+\/)?([^/]+)\.conf$/;

/** The users and groups that a gitano-admin tree describes. */
export class Accounts {
  readonly users = new Map<string, User>();
  readonly groups = new Map<string, Group>();

  /** Throws LaceError for a file that does not parse, a duplicate name or a loop of groups. */
  constructor(tree: Tree) {
    for (const [path, text] of tree) {
      const user = USER.exec(path)?.[2];
      const group = GROUP.exec(path)?.[1];
      if (user)
        add(this.users, { name: user, path, settings: parseClod(text, path), keys: new Map() });
      if (group) {
        const settings = parseClod(text, path);
        const [members, subgroups] = [listOf(settings, 'members'), listOf(settings, 'subgroups')];
        add(this.groups, { name: group, path, settings, members, subgroups });
      }
    }
    for (const [path, text] of tree) {
      const [, user = '', tag = ''] = KEY.exec(path) ?? [];
      this.users.get(user)?.keys.set(tag, text.trim());
    }
    for (const { name, path, subgroups } of this.groups.values()) {
      if (subgroups.length > 0 && this.above([name]).has(name))
        throw faultIn(path, `group ${name} contains itself`);
    }
  }

  /** The groups that a user is in, directly or through subgroups. */
  groupsOf(user: string, further: string[] = []): string[] {
    const direct = [...this.groups.values()]
      .filter(({ members }) => members.includes(user))
      .map(({ name }) => name)
      .concat(further);
    return [...new Set([...direct, ...this.above(direct)])].sort();
  }

  /** Whose key this is. As with sshd, the first holder wins. */
  holderOf(base64: string): { user: string; keytag: string } | undefined {
    for (const { name, keys } of this.users.values()) {
      for (const [keytag, line] of keys)
        if (line.split(/\s+/)[1] === base64) return { user: name, keytag };
    }
    return undefined;
  }

  /** The groups that contain any of these, at any depth. */
  private above(names: string[]): Set<string> {
    const found = new Set<string>();
    const queue = [...names];
    for (const child of queue) {
      for (const { name, subgroups } of this.groups.values()) {
        if (!subgroups.includes(child) || found.has(name)) continue;
        found.add(name);
        queue.push(name);
      }
    }
    return found;
  }
}

export const keyPath = (user: Pick<User, 'path'>, tag: string): string =>
  user.path.replace(/user\.conf$/, `${tag}.key`);

function add<T extends { name: string; path: string }>(all: Map<string, T>, one: T): void {
  const first = all.get(one.name);
  if (first) throw faultIn(one.path, `${one.name} is also defined by ${first.path}; remove one`);
  all.set(one.name, one);
}

function faultIn(file: string, problem: string): LaceError {
  return new LaceError({ file, line: 1, column: 1 }, problem);
}
