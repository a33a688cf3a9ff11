import {
  groupsOf,
  keyHolder,
  likelyRoles,
  readConf,
  usersOf,
  type Files,
} from '../../../lib/gitolite/conf/statements';
import { isUserName } from '../../../lib/gitolite/conf/tables';
import { Broken } from '../../errors';
import type { Labelled } from '../server';

export const OWN_CONF = 'conf/gitano-acl.conf';
const KEYS = 'keydir/gitano-acl';
const HEADER =
  '# Test users and groups. gitano-acl writes this file, and removes it when it is done.';
/** Gitolite has no list of users and no empty group, so our file records both with these. */
const USERS = 'gitano-acl-users';
const NOBODY = 'gitano-acl-nobody';

/** A line of our file: `@group = member # note`. */
interface Membership {
  group: string;
  member: string;
  note: string;
}

/**
 * The files of gitolite-admin as git stores them, in memory. Only our own conf file and key folder
 * are changed, unless the site is a private copy.
 */
export class Checkout {
  readonly files: Map<string, string>;

  constructor(
    files: Files,
    private readonly isPrivateCopy: boolean,
  ) {
    this.files = new Map(files);
  }

  /** The names that are taken. They include anyone whom the conf mentions, even with no key. */
  users(): string[] {
    const statements = readConf(this.files);
    const groups = groupsOf(statements);
    const things = statements.flatMap((line) =>
      line.kind === 'repo' ? line.names : line.kind === 'rule' ? line.refexes : [],
    );
    const ofThings = new Set(things.flatMap((name) => [...(groups.get(name) ?? [])]));
    const members = [...groups.values()].flatMap((names) => [...names]);
    const own = this.memberships().map(({ member }) => member);
    const people = members.filter(
      (name) => isUserName(name) && !ofThings.has(name) && !/^(daemon|gitweb)$/.test(name),
    );
    const roles = likelyRoles(this.files);
    return [...new Set([...usersOf(this.files, []), ...people, ...own])].filter(
      (name) => name !== NOBODY && !roles.includes(name),
    );
  }

  /**
   * On a live site, a group that only rules mention is taken too: its members may be listed
   * elsewhere.
   */
  groups(): string[] {
    const lines = readConf(this.files).filter(
      ({ kind }) => kind === 'group' || !this.isPrivateCopy,
    );
    const mentioned = lines.flatMap(({ text }) => text.match(/(?<=(?:^| )@)\S+/g) ?? []);
    return [...new Set(['all', ...mentioned, ...this.memberships().map(({ group }) => group)])];
  }

  /** With those of the groups within it. */
  members(group: string): string[] {
    const compiled = groupsOf(readConf(this.files)).get(`@${group}`) ?? [];
    return [...compiled].filter((member) => member !== NOBODY);
  }

  labels(): Labelled[] {
    // Whatever else our file declares was written by a version that left no marks.
    return this.memberships().flatMap(({ group, member, note }): Labelled[] => {
      const label = note || 'gitano-acl test';
      if (group === USERS) return [{ kind: 'user', name: member, label }];
      return member === NOBODY ? [{ kind: 'group', name: group, label }] : [];
    });
  }

  create(kind: 'user' | 'group', name: string, mark: string): void {
    const [group, member] = kind === 'user' ? [USERS, name] : [name, NOBODY];
    this.add({ group, member, note: mark });
  }

  remove(kind: 'user' | 'group', name: string): void {
    this.drop((membership) =>
      kind === 'user' ? membership.member === name : isOf(membership, name),
    );
    this.strike(kind === 'user' ? name : `@${name}`);
    if (kind === 'user') this.removeKey(name);
  }

  /** Gitolite expands `@staff = @interns` as it reads it, so a later member must join both. */
  join(group: string, member: string): void {
    const joined = new Set([`@${group}`]);
    for (const line of readConf(this.files)) {
      if (line.kind === 'group' && line.members.some((name) => joined.has(name)))
        joined.add(line.name);
    }
    for (const name of [...joined].map((word) => word.slice(1)))
      this.add({ group: name, member, note: name === group ? '' : through(group) });
  }

  leave(group: string, member: string): void {
    this.drop((membership) => membership.member === member && isOf(membership, group));
    this.strike(member, `@${group}`);
  }

  addKey(user: string, publicKey: string): void {
    this.files.set(`${KEYS}/${user}.pub`, `${publicKey}\n`);
  }

  removeKey(user: string): void {
    this.files.delete(`${KEYS}/${user}.pub`);
    if (!this.isPrivateCopy) return;
    for (const path of this.files.keys()) if (keyHolder(path) === user) this.files.delete(path);
  }

  private memberships(): Membership[] {
    return this.lines().flatMap((line) => membershipIn(line) ?? []);
  }

  private add({ group, member, note }: Membership): void {
    const use = readConf(this.files).find(
      (line) => line.kind === 'repo' && line.names.includes(`@${group}`),
    );
    if (use) {
      throw new Broken(
        `@${group} is a group of repositories (${use.file}:${use.line}), so Gitolite would create one for each member. Choose another group.`,
      );
    }
    const line = `@${group} = ${member}${note && ` # ${note}`}`;
    const lines = this.files.has(OWN_CONF) ? this.lines() : [HEADER];
    if (!lines.includes(line)) this.write([...lines, line]);
  }

  private drop(isUnwanted: (membership: Membership) => boolean): void {
    const lines = this.lines();
    const kept = lines.filter((line) => {
      const membership = membershipIn(line);
      return !(membership && isUnwanted(membership));
    });
    if (kept.length < lines.length) this.write(kept);
  }

  private lines(): string[] {
    return this.files.get(OWN_CONF)?.match(/[^\n]+|(?<=^|\n)(?=\n)/g) ?? [];
  }

  /** A file that the site committed has no header of ours, and stays. */
  private write(lines: string[]): void {
    if (lines.join().trim() === HEADER) this.files.delete(OWN_CONF);
    else this.files.set(OWN_CONF, lines.map((line) => `${line}\n`).join(''));
  }

  /** On a private copy, takes a name out of the site's own groups and rules, or out of one group. */
  private strike(name: string, from?: string): void {
    if (!this.isPrivateCopy) return;
    for (const statement of readConf(this.files)) {
      const { kind, file, line, text } = statement;
      if (file === OWN_CONF || (kind !== 'group' && kind !== 'rule')) continue;
      const [left, right = ''] = text.split(' = ');
      const names = right.split(' ');
      if (left !== name && (!names.includes(name) || (from && left !== from))) continue;
      const rest = names.filter((other) => other !== name).join(' ') || NOBODY;
      const lines = this.files.get(file)?.split('\n') ?? [];
      lines[line - 1] = left === name ? '' : `${left} = ${rest}`;
      this.files.set(file, lines.join('\n'));
    }
  }
}

const through = (group: string): string => `through @${group}`;

/** Whether a line is there for the sake of this group. */
const isOf = ({ group, note }: Membership, name: string): boolean =>
  note.startsWith(through('')) ? note === through(name) : group === name;

function membershipIn(line: string): Membership | undefined {
  const [, group, member, note = ''] = /^@(\S+) = (\S+)(?: # (.*))?$/.exec(line.trimEnd()) ?? [];
  return group && member ? { group, member, note } : undefined;
}
