// A Gitolite site as the model sees it: its facts are those that Gitolite compiled.
import { lockedOutVerdict, type KeyFile } from '../../model/keys';
import type { Names } from '../../model/kinds';
import { cached, groupBy, unique } from '../../model/lists';
import { sourceOf, type Pattern } from '../../model/pattern';
import { peopleToCome } from '../../model/people-to-come';
import {
  MOVES,
  NO_ACCOUNT,
  WHO,
  type Files,
  type Key,
  type Person,
  type Question,
  type Repository,
  type Verdict,
  type Way,
} from '../../model/question';
import type { Audience, Remainder, Signatures, Site, Subject, Verb } from '../../model/site';
import { SOMEBODY } from '../../model/survey';
import { keysByName } from '../keys';
import { ADMIN } from '../engine/home';
import type { Compiled, Rc } from '../engine/oracle';
import { ConfIndex, hasOption, isPersonal, type Standing } from './conf-index';
import { withGitSettings, type Court } from './judge';
import {
  ADMIN_REPOSITORY,
  GITOLITE_PATHS,
  GITOLITE_REFS,
  repositoryPattern,
  wordPatterns,
} from './names';
import { peopleIn } from './people';
import { placeFinder } from './places';
import { withDecisions, type Check, type Referee } from './referee';
import { remainderOf } from './remainder';
import { signaturesOf } from './signatures';
import { repositoriesToCome } from './to-come';
import { verdictOn } from './verdict';
import {
  hasPathRules,
  isAdministration,
  isPush,
  pathPatterns,
  refPatterns,
  waysToAdminister,
  waysToMove,
} from './ways';

export interface Reading extends Pick<Compiled, 'tables' | 'places'> {
  rc: Rc;
  keys: KeyFile[];
}

/** A key file's `@laptop` is no part of the name, but an address with a dot in it is. */
const USER_NAMES: Names = {
  noun: 'users',
  is: '^[A-Za-z0-9][\\w.+-]*(@[\\w-]+(\\.[\\w-]+)+)?$',
  isNot: [],
  always: [],
  usual: ['newcomer'],
};

export class GitoliteSite implements Site {
  readonly people: Person[];
  readonly groups: string[];
  readonly repositories: Repository[];
  readonly notes: string[];
  readonly hasLooseNames = true;
  readonly signatures: Signatures;
  readonly index: ConfIndex;
  private readonly keys: Map<string, Key[]>;
  private readonly court: (decide: Court['decide']) => Court;
  private readonly accounts: Set<string>;
  private readonly byName: Map<string, Repository>;
  private readonly newcomers: Person[];
  private readonly members = new WeakMap<Person[], Map<string, number[]>>();
  private readonly toCome = new Map<string, Promise<Repository[]>>();

  /** `others` exist too, though the conf may not name them. */
  constructor(
    readonly files: Files,
    readonly reading: Reading,
    private readonly referee: Referee,
    others: Repository[] = [],
    readonly close: () => void = () => undefined,
  ) {
    const { tables, rc } = reading;
    this.index = new ConfIndex(tables, rc.roles, rc.features.includes('set-default-roles'));
    const { people, groups } = peopleIn(tables, files, [...rc.roles, rc.httpUser ?? '']);
    this.keys = keysByName(reading.keys);
    this.people = people.map(({ name, groups }) => ({
      name,
      groups,
      keys: this.keys.get(name) ?? [],
    }));
    this.groups = groups;
    const defined = new Set(tables.groupLines.map(({ group }) => group));
    const hasProgram = rc.leftOut.includes('GROUPLIST_PGM');
    const unknownGroups = hasProgram
      ? groups.map((name) => `@${name}`).filter((one) => !defined.has(one))
      : [];
    const placeOf = placeFinder(files, reading.places);
    this.court = (decide) => ({ rc, unknownGroups, placeOf, decide });
    this.accounts = new Set([ADMIN, ...this.people.map(({ name }) => name)]);
    this.newcomers = peopleToCome(this.groups, this.accounts).map((person) => ({
      ...person,
      groups: this.index.groupsOf(person).map((group) => group.slice(1)),
    }));
    const own = [...tables.folders].map(([name, { creator, roles }]): Repository => ({
      name,
      ...(creator && { creator, roles }),
    }));
    this.byName = new Map([...others, ...own].map((one) => [one.name, this.withGroups(one)]));
    this.repositories = [...this.byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    this.signatures = signaturesOf(this);
    const programs = [...tables.paragraphs.values()].flatMap(({ rules }) =>
      rules.flatMap(({ refex }) => (/^VREF\/(?!NAME\/)/.test(refex) ? refex : [])),
    );
    this.notes = [
      ...(programs.length > 0
        ? [
            `These may refuse a push for what it holds, and were not asked: ${unique(programs).join(', ')}.`,
          ]
        : []),
      ...(unknownGroups.length > 0
        ? [`Only the server's GROUPLIST_PGM knows who is in ${unknownGroups.join(', ')}.`]
        : []),
    ];
  }

  get userNames(): Names {
    return USER_NAMES;
  }

  get roles(): string[] {
    return this.reading.rc.roles;
  }

  peopleToCome(): Person[] {
    return this.newcomers;
  }

  async repositoriesToCome({
    within = [],
    varied,
  }: Parameters<Site['repositoriesToCome']>[0] = {}): Promise<Repository[]> {
    const rolesIn = (repository: Repository): string[] =>
      this.reading.rc.roles.filter((role) =>
        this.index.bearing(repository, SOMEBODY).rules.some(({ who }) => who === `@${role}`),
      );
    const sources = [...this.namePatterns(), ...within].map((one) => sourceOf(one, SOMEBODY));
    const key = JSON.stringify([varied, unique(sources)]);
    const found = cached(this.toCome, key, () =>
      repositoriesToCome(this, within, varied ? rolesIn : undefined),
    );
    return (await found).map((one) => this.withGroups(one));
  }

  namePatterns(): Pattern[] {
    const { patterns } = this.index;
    return [...patterns.map(repositoryPattern), ...wordPatterns(patterns)];
  }

  /** A new one is made by the person whose name it bears, where a pattern has CREATOR there. */
  repository(name: string, creator?: string): Promise<Repository> {
    const count = (maker?: string): number =>
      this.index.bearing({ name, creator: maker }, '').rules.length;
    const bearer = name
      .split(/[^\w.@+-]/)
      .flatMap((part) => [part, ...part.split(/\W/)])
      .find((word) => word && count(word) > count());
    return Promise.resolve(
      this.byName.get(name) ?? this.withGroups({ name, toCome: name, creator: creator ?? bearer }),
    );
  }

  audience(repository: Repository): Audience {
    const { rules, roles } = this.index.bearing(repository, SOMEBODY);
    const names = unique([...rules.map(({ who }) => who), ...roles.map(([, member]) => member)]);
    const isNamed = (name: string): boolean => names.includes(`@${name}`);
    return {
      groups: this.groups.filter(isNamed),
      users: names.filter((name) => this.accounts.has(name)),
      userPatterns: [],
      roles: [...(isNamed('CREATOR') ? ['creator'] : []), ...this.reading.rc.roles.filter(isNamed)],
      isAdditive: rules.every(
        ({ perm, who, refex }) => (perm !== '-' || who === '@all') && !refex.startsWith('VREF/'),
      ),
    };
  }

  verbs(repository: Repository): Verb[] {
    const bearing = this.index.bearing(repository, SOMEBODY);
    return [
      { name: 'read' },
      ...[...MOVES, ...(hasOption(bearing, 'MERGE_CHECK') ? ['merge'] : [])].map((name): Verb => ({
        name,
        subject: 'ref',
      })),
      ...(hasPathRules(bearing) ? [{ name: 'change-file', subject: 'path' } as const] : []),
      ...(repository.creator === WHO ? [{ name: 'create-repository' }] : []),
    ];
  }

  legal(subject: Subject): Names {
    return subject === 'ref' ? GITOLITE_REFS : GITOLITE_PATHS;
  }

  patterns(person: Person, repository: Repository, subject: Subject): Pattern[] {
    return (subject === 'ref' ? refPatterns : pathPatterns)(this.standing(person, repository));
  }

  likeness(repository: Repository, people: Person[]): number[][] {
    const members = this.members.get(people) ?? this.listMembers(people);
    const apart = [
      members.get('the public') ?? [],
      ...(members.get('no account') ?? []).map((at) => [at]),
    ];
    if (isPersonal(repository)) {
      const signature = (at: number): string => {
        const { rules, bearing } = this.standing(people[at] as Person, repository);
        return JSON.stringify([rules.map(({ order }) => order), [...bearing.settings.keys()]]);
      };
      return [...apart, ...groupBy(people.keys(), signature)];
    }
    const { rules, roles, creator } = this.index.bearing(repository, '');
    const names = unique([
      ...rules.map(({ who }) => who),
      ...roles.map(([, member]) => member),
      creator,
    ]);
    return [...apart, ...names.map((name) => members.get(name) ?? [])];
  }

  ways({ person, repository, action }: Question): Way[] {
    if (isAdministration(action))
      return waysToAdminister(this.standing(person, this.adminRepository), action, this.files);
    return isPush(action) ? waysToMove(this.standing(person, repository), action) : [{ words: '' }];
  }

  ask(questions: Question[]): Promise<Verdict[]> {
    return withDecisions(this.referee, questions, (question, decide) =>
      withGitSettings(
        verdictOn(this, this.court(decide), question),
        this.index.bearing(question.repository, question.person.name),
      ),
    );
  }

  /** The verdict, with each check that led to it. */
  async follow(question: Question): Promise<{ verdict: Verdict; checks: Check[] }> {
    const [followed] = await withDecisions(this.referee, [question], (_, decide) => {
      const checks: Check[] = [];
      const court = this.court((one) => decide((checks[checks.length] = one)));
      return { verdict: verdictOn(this, court, question), checks };
    });
    return followed as NonNullable<typeof followed>;
  }

  remainder(older: Site): Promise<Remainder> {
    return remainderOf(older as GitoliteSite, this);
  }

  private last?: [Person, Repository, Standing];

  /** The public's is that of the user whom the web server lets in. */
  standing(person: Person, repository: Repository): Standing {
    if (this.last?.[0] !== person || this.last[1] !== repository) {
      const name = person.isPublic ? (this.reading.rc.httpUser ?? 'daemon') : person.name;
      const groups = this.index.groupsOf(person.isPublic ? { name, groups: [] } : person);
      this.last = [
        person,
        repository,
        this.index.standing(this.index.bearing(repository, name), name, groups),
      ];
    }
    return this.last[2];
  }

  exists(name: string): boolean {
    return this.byName.has(name);
  }

  get adminRepository(): Repository {
    return this.byName.get(ADMIN_REPOSITORY) as Repository;
  }

  /** The verdict on all that someone tries who cannot log in. */
  shutOut({ name, toCome, isPublic, isSupposed }: Person): Verdict | undefined {
    if (isPublic || isSupposed || toCome !== undefined) return undefined;
    return this.accounts.has(name) ? lockedOutVerdict(this.keys.get(name)) : NO_ACCOUNT;
  }

  private withGroups(repository: Repository): Repository {
    const own = { ...repository };
    own.groups = this.index.bearing(own, SOMEBODY).groups.map((group) => group.slice(1));
    return own;
  }

  /** The indexes of the people, under each name that a rule could call them by. */
  private listMembers(people: Person[]): Map<string, number[]> {
    const members = new Map<string, number[]>();
    people.forEach((person, at) => {
      const names = person.isPublic
        ? ['the public']
        : this.shutOut(person)
          ? ['no account']
          : [person.name, ...this.index.groupsOf(person)];
      for (const name of names) cached(members, name, () => []).push(at);
    });
    this.members.set(people, members);
    return members;
  }
}
