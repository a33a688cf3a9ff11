// A Gitolite site as the model sees it: its facts are those that Gitolite compiled.
import { lockedOutVerdict, type KeyFile } from '../../model/keys';
import type { Names } from '../../model/kinds';
import { cached, groupBy, unique } from '../../model/lists';
import { sourceOf, type Pattern } from '../../model/pattern';
import { peopleToCome } from '../../model/people-to-come';
import {
  fillIn,
  MOVES,
  NO_ACCOUNT,
  NO_REPOSITORY,
  NO_SUCH_ACTION,
  PLAIN_WAY,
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
import { readConf, type ConfigLine } from '../conf/statements';
import { keysByName } from '../keys';
import { ADMIN } from '../engine/home';
import type { Compiled, Rc } from '../engine/oracle';
import { ConfIndex, hasOption, isPersonal, type Standing } from './conf-index';
import { check, judgeFile, judgePush, withGitSettings, type Court } from './judge';
import {
  ADMIN_REPOSITORY,
  GITOLITE_PATHS,
  GITOLITE_REFS,
  repositoryPattern,
  wordPatterns,
} from './names';
import { peopleIn } from './people';
import { judgePublicPush, judgePublicRead } from './public-doors';
import { withDecisions, type Check, type Referee } from './referee';
import { remainderOf } from './remainder';
import { signaturesOf } from './signatures';
import { repositoriesToCome } from './to-come';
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

export class GitoliteSite implements Site {
  readonly people: Person[];
  readonly groups: string[];
  readonly repositories: Repository[];
  readonly notes: string[];
  readonly hasLooseNames = true;
  readonly signatures: Signatures;
  readonly index: ConfIndex;
  private readonly keys: Map<string, Key[]>;
  private readonly unknownGroups: string[];
  private readonly accounts: Set<string>;
  private readonly byName: Map<string, Repository>;
  private readonly newcomers: Person[];
  private readonly members = new WeakMap<Person[], Map<string, number[]>>();
  private readonly toCome = new Map<string, Promise<Repository[]>>();
  private configLines?: ConfigLine[];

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
    this.unknownGroups = hasProgram
      ? groups.map((name) => `@${name}`).filter((one) => !defined.has(one))
      : [];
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
      ...(this.unknownGroups.length > 0
        ? [`Only the server's GROUPLIST_PGM knows who is in ${this.unknownGroups.join(', ')}.`]
        : []),
    ];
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
        this.judge(decide, question),
        this.index.bearing(question.repository, question.person.name),
      ),
    );
  }

  /** The verdict, with each check that led to it. */
  async follow(question: Question): Promise<{ verdict: Verdict; checks: Check[] }> {
    const [followed] = await withDecisions(this.referee, [question], (_, decide) => {
      const checks: Check[] = [];
      return {
        verdict: this.judge((one) => decide((checks[checks.length] = one)), question),
        checks,
      };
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

  private judge(decide: Court['decide'], question: Question): Verdict {
    const court = {
      rc: this.reading.rc,
      decide,
      placeOf: this.placeOf,
      unknownGroups: this.unknownGroups,
    };
    const { person, repository, action } = question;
    const shutOut = this.shutOut(person);
    if (shutOut) return shutOut;
    if (
      !repository.toCome &&
      !this.byName.has(repository.name) &&
      action.name !== 'create-repository'
    )
      return NO_REPOSITORY;
    const holdsRole =
      !repository.isRoleForPublic && repository.roles?.some(([, one]) => one === WHO);
    const isTheirs = repository.creator === WHO || holdsRole;
    if (person.isPublic && isTheirs) return NO_REPOSITORY;
    const as = (name: string): Standing => this.standing({ name, groups: [] }, repository);
    if (person.isPublic && action.name === 'read') return judgePublicRead(court, as, action.door);
    const isPushing = isPush(action) || /^start-push$|-file$/.test(action.name);
    const pastGitolite = person.isPublic && isPushing && judgePublicPush(court, as, action);
    if (pastGitolite) return pastGitolite;
    if (person.isPublic && (!court.rc.httpUser || (action.door ?? 'http') !== 'http'))
      return NO_ACCOUNT;

    const standing = this.standing(
      person,
      isAdministration(action) ? this.adminRepository : repository,
    );
    if (action.name === 'create-repository') return this.mayCreate(court, person, repository);
    if (repository.creator === WHO && !this.mayCreate(court, person, repository).allowed)
      return NO_REPOSITORY;
    if (action.name === 'read' || action.name === 'start-push')
      return check(court, standing, action.name === 'read' ? 'R' : 'W');
    if (action.name.endsWith('-file'))
      return judgeFile(court, standing, action.target ?? '', action.name.slice(0, -'-file'.length));
    if (!isPush(action) && !isAdministration(action)) return NO_SUCH_ACTION;

    const verdicts = (action.way ? [action.way] : this.ways(question)).map((way) => {
      const { ref, path = '' } = way.through ?? {};
      const verdict = ref
        ? judgePush(
            court,
            standing,
            { name: 'fast-forward', ref },
            { ...way, to: { change: [path] } },
          )
        : judgePush(court, standing, action, way);
      return verdict.allowed && way !== PLAIN_WAY ? { ...verdict, way } : verdict;
    });
    return verdicts.find(({ allowed }) => allowed) ?? (verdicts[0] as Verdict);
  }

  /** Until it exists, no role counts in it. */
  private mayCreate(court: Court, person: Person, repository: Repository): Verdict {
    const { user, groups, bearing } = this.standing(person, repository);
    if (this.byName.has(fillIn(repository.name, user)))
      return { allowed: false, decidedBy: 'it exists' };
    const own =
      bearing.creator === user
        ? bearing
        : this.index.bearing({ name: repository.name, creator: user }, user);
    return check(
      court,
      this.index.standing({ ...own, creator: '', roles: [] }, user, groups),
      '^C',
    );
  }

  private readonly placeOf: Court['placeOf'] = (wanted) => {
    const lines = (): ConfigLine[] =>
      (this.configLines ??= readConf(this.files).filter((line) => line.kind === 'config'));
    const isSetting = ({ key, value }: ConfigLine): boolean =>
      typeof wanted === 'object' &&
      key === wanted.key &&
      value === wanted.bearing.settings.get(key);
    const isOwn = (line: ConfigLine): boolean =>
      typeof wanted === 'object' &&
      [wanted.bearing.name, ...wanted.bearing.groups].some((name) =>
        line.repo?.names.includes(name),
      );
    const candidates = typeof wanted === 'number' ? [] : lines().filter(isSetting);
    const place =
      typeof wanted === 'number'
        ? this.reading.places.get(String(wanted))
        : (candidates.findLast(isOwn) ?? candidates.at(-1));
    return place
      ? { decidedBy: `${place.file}:${place.line}`, reason: place.text }
      : { decidedBy: 'the conf' };
  };

  private get adminRepository(): Repository {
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
