import { loginBy } from '../../model/keys';
import { readKeys } from '../keys';
import { LaceError } from '../lace/error';
import type { Tree } from '../vocabulary';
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
  /** For each name, the groups that list it. */
  private readonly listing = {
    members: new Map<string, string[]>(),
    subgroups: new Map<string, string[]>(),
  };

  /** Throws LaceError for a file that does not parse, a duplicate name or a loop of groups. */
  constructor(private readonly tree: Tree) {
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
    for (const group of this.groups.values()) {
      for (const list of ['members', 'subgroups'] as const) {
        const index = this.listing[list];
        for (const name of group[list])
          if (!index.get(name)?.push(group.name)) index.set(name, [group.name]);
      }
    }
    this.checkForLoops();
  }

  /** The groups that a user is in, directly or through subgroups. */
  groupsOf(user: string): string[] {
    return this.around(this.listingOf(user));
  }

  /** The groups that list a name among their members. */
  listingOf(user: string): string[] {
    return this.listing.members.get(user) ?? [];
  }

  /** These groups and all that hold them, for someone who has been taken out of `left`. */
  around(groups: string[], left: string[] = []): string[] {
    const found = new Set(groups.filter((group) => !left.includes(group)));
    for (const group of found)
      for (const parent of this.parentsOf(group)) if (!left.includes(parent)) found.add(parent);
    return [...found].sort();
  }

  /** Whose key this is. As with sshd, the first holder wins. */
  holderOf(base64: string): { user: string; keytag: string } | undefined {
    const { user, tag = '' } = loginBy(readKeys(this.tree), base64) ?? {};
    return user ? { user, keytag: tag } : undefined;
  }

  private parentsOf(group: string): string[] {
    return this.listing.subgroups.get(group) ?? [];
  }

  /** Peels groups off from the outside in. Any that are left lie in a loop, or below one. */
  private checkForLoops(): void {
    const left = new Map(
      [...this.groups.keys()].map((name) => [name, this.parentsOf(name).length]),
    );
    const peeled = [...left.keys()].filter((name) => left.get(name) === 0);
    for (const name of peeled) {
      left.delete(name);
      for (const child of this.groups.get(name)?.subgroups ?? []) {
        const parents = left.get(child);
        if (parents) left.set(child, parents - 1);
        if (parents === 1) peeled.push(child);
      }
    }
    const seen = new Set<string>();
    let [name] = left.keys();
    for (; name && !seen.has(name); name = this.parentsOf(name).find((one) => left.has(one)))
      seen.add(name);
    const group = name && this.groups.get(name);
    if (group) throw faultIn(group.path, `group ${name} contains itself`);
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
