// Finds in Gitolite's tables the rules that bear on a person in a repository. This only tells which
// questions are alike: Gitolite answers them.
import { cached, unique } from '../../model/lists';
import { fillIn, WHO, type Person, type Repository } from '../../model/question';
import { isPlainName, rolesIn, type Folder, type Rule, type Tables } from '../conf/tables';
import { ADMIN } from '../engine/home';
import { perlMatches, withUser } from './names';

/** What bears on one repository. */
export interface Bearing extends Folder {
  name: string;
  groups: string[];
  rules: Rule[];
  /** By key. An empty value, or 0, is left out. */
  settings: Map<string, string>;
}

/** What bears on one user there. */
export interface Standing {
  bearing: Bearing;
  user: string;
  groups: string[];
  rules: Rule[];
  /** Two standings of one form get the same answers, from the rule at the same index. */
  form: string;
}

const ADMIN_RULES = ['RW+CDM', 'C'].map((perm) => ({ order: 0, perm, refex: '.*', who: ADMIN }));

export class ConfIndex {
  /** The names of `repo` lines, and the members of groups, that are tried as patterns. */
  readonly patterns: string[];
  private readonly bearings = new WeakMap<Repository, Map<string, Bearing>>();
  private readonly groupsOfPerson = new WeakMap<Person, string[]>();

  constructor(
    readonly tables: Tables,
    private readonly roles: string[],
    private readonly setsDefaultRoles: boolean,
  ) {
    const { paragraphs, plain, groupsOf } = tables;
    this.patterns = unique([
      ...[...paragraphs.keys()].filter((name) => !plain.has(name) && !name.startsWith('@')),
      ...[...groupsOf].flatMap(([member, groups]) =>
        !isPlainName(member) && !member.startsWith('@') && groups.some((one) => paragraphs.has(one))
          ? member
          : [],
      ),
    ]);
  }

  /** With their `@`. A group takes in the members that another has by that line. */
  groupsOf(person: Person): string[] {
    if (person.isSupposed) return person.groups.map((group) => `@${group}`);
    const known = this.groupsOfPerson.get(person);
    if (known) return known;
    const joined = new Set(person.joined?.map((group) => `@${group}`));
    for (const { group, members } of joined.size > 0 ? this.tables.groupLines : [])
      if (members.some((member) => joined.has(member))) joined.add(group);
    const groups = unique([
      ...(person.toCome ? [] : (this.tables.groupsOf.get(person.name) ?? [])),
      ...joined,
    ]);
    this.groupsOfPerson.set(person, groups);
    return groups;
  }

  /** `who` takes the place of WHO. */
  bearing(repository: Repository, who: string): Bearing {
    if (!this.bearings.has(repository)) this.bearings.set(repository, new Map());
    const known = this.bearings.get(repository) as Map<string, Bearing>;
    return cached(known, isPersonal(repository) ? who : '', () => this.find(repository, who));
  }

  standing(bearing: Bearing, user: string, groups: string[]): Standing {
    const names = new Set([user, '@all', ...groups]);
    const roles = bearing.roles.filter(
      ([role, member]) => (role === 'CREATOR' || this.roles.includes(role)) && names.has(member),
    );
    for (const [role] of roles) names.add(`@${role}`);
    if (bearing.creator === user) names.add('@CREATOR');
    const rules = user === ADMIN ? ADMIN_RULES : bearing.rules.filter(({ who }) => names.has(who));
    const lines = rules.map(({ perm, refex }) => `${perm} ${withUser(refex, user)}`);
    return {
      bearing,
      user,
      groups,
      rules,
      form: [hasOption(bearing, 'deny-rules'), ...lines].join('\n'),
    };
  }

  private find(repository: Repository, who: string): Bearing {
    const { paragraphs, groupsOf, folders } = this.tables;
    const name = fillIn(repository.name, who);
    const folder = folders.get(name);
    const creator = folder?.creator ?? fillIn(repository.creator ?? '', who);
    const spellings = unique([
      name,
      creator ? name.replace(new RegExp(`\\b${creator.replace('+', '\\+')}\\b`), 'CREATOR') : name,
    ]);
    const matching = this.patterns.filter((pattern) =>
      spellings.some((one) => perlMatches(`^${pattern}$`, one)),
    );
    const members = [...spellings, ...matching.filter((pattern) => !isPlainName(pattern))];
    const groups = unique([
      ...members.flatMap((one) => groupsOf.get(one) ?? []),
      ...(folder?.templates ?? []),
    ]);
    const own = unique([name, '@all', ...matching, ...groups]).flatMap(
      (key) => paragraphs.get(key) ?? [],
    );
    const inOrder = <T extends { order: number }>(all: T[]): T[] =>
      all.sort((a, b) => a.order - b.order);
    const latest = new Map(
      inOrder(own.flatMap((one) => one.settings)).map(({ key, value }) => [key, value]),
    );
    const settings = new Map([...latest].filter(([, value]) => value !== '' && value !== '0'));
    const defaults = [...settings].flatMap(([key, value]) =>
      creator && this.setsDefaultRoles && key.startsWith('gitolite-options.default.roles')
        ? value.replace(/(?<=\s)CREATOR(?=\s|$)/, () => creator)
        : [],
    );
    const given =
      repository.roles?.map(([role, member]): [string, string] => [role, fillIn(member, who)]) ??
      [];
    return {
      name,
      creator,
      roles: folder?.roles ?? [...rolesIn(defaults), ...given],
      templates: folder?.templates ?? [],
      groups,
      rules: inOrder(own.flatMap((one) => one.rules)),
      settings,
    };
  }
}

/** Whether it is another repository for each person who is asked about. */
export const isPersonal = ({ name, creator, roles }: Repository): boolean =>
  name.includes(WHO) || creator === WHO || roles?.some(([, member]) => member === WHO) === true;

export const hasOption = ({ settings }: Bearing, option: string): boolean =>
  settings.has(`gitolite-options.${option}`);
