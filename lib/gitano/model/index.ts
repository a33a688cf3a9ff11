// A Gitano site as the model sees it. Lace gives every verdict.
import { split, type Kind, type Names } from '../../model/kinds';
import { cached, unique } from '../../model/lists';
import { keysByUser, lockedOutVerdict } from '../../model/keys';
import { peopleToCome } from '../../model/people-to-come';
import { exactly, matches, sourceOf, type Pattern } from '../../model/pattern';
import { NO_ACCOUNT } from '../../model/question';
import type { Files, Key, Person, Question, Repository, Verdict, Way } from '../../model/question';
import {
  InvalidRules,
  type Audience,
  type Remainder,
  type Site,
  type Subject,
  type ToCome,
  type Verb,
} from '../../model/site';
import { SOMEBODY } from '../../model/survey';
import { readKeys } from '../keys';
import { LaceError } from '../lace';
import { Accounts } from '../sandbox/accounts';
import {
  ADMIN_GROUP,
  ADMIN_REPOSITORY,
  BYPASS,
  CORE_RULES,
  newConfig,
  NO_AS,
  NO_OWNER,
} from '../vocabulary';
import { Forms } from './forms';
import { audienceOf } from './audience';
import { Crowd } from './likeness';
import * as people from './people';
import { remainderOf } from './remainder';
import { withName } from './requests';
import { Ruleset } from './ruleset';
import { valuePatterns } from './settings';
import { accountLists, namesAfterCaller, subjectPatterns } from './subject-patterns';
import * as toCome from './to-come';
import { VARIABLES } from '../variables';
import { verbsUnder } from './verbs';
import { REFUSING_HOOK, verdictOn } from './verdict';
import { waysOf } from './ways';

/** The tag under which the suite adds a key. It is supposed for a user who has none. */
const USUAL_TAG = 'gitano-acl';

export interface GitanoOptions {
  repositories?: Repository[];
  /** The suite's own administrator, who is in no list. */
  admin?: string;
}

export class GitanoSite implements Site {
  readonly accounts: Accounts;
  /** With no repository's own. */
  readonly rules: Ruleset;
  readonly people: Person[];
  readonly repositories: Repository[];
  readonly adminRepository: Repository;
  /** The suite's own, or else a new member of gitano-admin. */
  readonly administrator: Person;
  readonly notes: string[];
  readonly userNames: Names = VARIABLES.caller.names;
  private readonly byName: Map<string, Repository>;
  private readonly keys: Map<string, Key[]>;
  /** The site's hooks that can refuse a push. */
  readonly hooks: string[];
  private readonly compiled = new Map<string, Ruleset>();
  private readonly rulesets = new WeakMap<Files, Ruleset>();
  private readonly memberships = new WeakMap<Person, string[]>();
  private readonly crowds = new WeakMap<Person[], Crowd>();
  private readonly forms = new Forms(this);
  private readonly worked = new Map<unknown, unknown>();

  /** Throws InvalidRules. */
  constructor(
    readonly files: Files,
    { repositories, admin }: GitanoOptions = {},
  ) {
    try {
      this.accounts = new Accounts(files);
    } catch (error) {
      throw error instanceof LaceError ? new InvalidRules(error.message) : error;
    }
    this.rules = new Ruleset(files);
    // A sandbox goes on with broken rules, and refuses everything.
    if (this.rules.error && !admin) throw new InvalidRules(this.rules.error.message);
    this.keys = keysByUser(readKeys(files));
    const names = [...this.accounts.users.keys()].filter((name) => name !== admin).sort();
    this.people = names.map((name) => this.person(name));
    const newAdmin = peopleToCome([ADMIN_GROUP], names).at(-1) as Person;
    this.administrator = admin ? this.person(admin) : newAdmin;
    const all = [
      { name: ADMIN_REPOSITORY, settings: newConfig(NO_OWNER) },
      ...(repositories ?? []),
    ];
    this.byName = new Map(all.map((one) => [one.name, one]));
    this.repositories = [...this.byName.values()];
    this.adminRepository = this.byName.get(ADMIN_REPOSITORY) as Repository;
    this.hooks = [...files.keys()].filter((path) => REFUSING_HOOK.test(path));
    this.notes = [
      !repositories &&
        'A gitano-admin lists no repositories, so these are the kinds that could be made. With GITHOST set, the access and diff commands take the real ones from the server.',
      this.hooks.length > 0 &&
        `Lua hooks may refuse more, and were not run: ${this.hooks.join(', ')}.`,
      this.accounts.users.has(BYPASS) &&
        `Gitano lets ${BYPASS} past every rule, whatever is shown here.`,
    ].filter((note) => note !== false);
  }

  private once<T>(key: unknown, work: () => T): T {
    return cached(this.worked, key, work) as T;
  }

  get heeds(): Site['heeds'] {
    const { delegates } = this.rules;
    return {
      rules: delegates,
      settings: delegates || this.rules.looksAt(people.SETTING_KEYS),
      members: this.rules.looksAt(VARIABLES.member.keys),
    };
  }

  get groups(): string[] {
    return this.once('groups', () =>
      unique([...this.accounts.groups.keys(), ...people.namedGroups(this)]).sort(),
    );
  }

  /** A user of the site, or one of those to come, or else a stranger of that name. */
  person(name: string): Person {
    const user = this.accounts.users.get(name);
    if (user) {
      const keys = this.keys.get(name) ?? [];
      return this.once(user, () => ({ name, groups: this.accounts.groupsOf(name), keys }));
    }
    if (name === this.administrator.name) return this.administrator;
    const fresh = this.once(
      'by name',
      () => new Map(this.peopleToCome().map((one) => [one.name, one])),
    );
    return fresh.get(name) ?? { name, groups: [] };
  }

  groupsOf(person: Person): string[] {
    if (person.isSupposed) return person.groups;
    if (!this.memberships.has(person))
      this.memberships.set(person, this.accounts.groupsOf(person.name, person.joined));
    return this.memberships.get(person) as string[];
  }

  tagsOf({ name }: Person): string[] {
    const tags = this.keys.get(name)?.flatMap(({ tag, problem }) => (tag && !problem ? tag : []));
    return tags?.length ? tags : [USUAL_TAG];
  }

  /** The verdict on someone who cannot log in. */
  shutOut({ name, isPublic, toCome, isSupposed }: Person): Verdict | undefined {
    if (isPublic || isSupposed || toCome !== undefined) return undefined;
    return this.accounts.users.has(name) ? lockedOutVerdict(this.keys.get(name)) : NO_ACCOUNT;
  }

  rulesIn({ rules: own }: Repository): Ruleset {
    if (!own) return this.rules;
    if (!this.rulesets.has(own)) {
      const text = JSON.stringify([...own].filter(([path]) => path.endsWith('.lace')));
      this.rulesets.set(
        own,
        cached(this.compiled, text, () => new Ruleset(this.files, own)),
      );
    }
    return this.rulesets.get(own) as Ruleset;
  }

  audience(repository: Repository): Audience {
    return audienceOf(this, repository);
  }

  peopleToCome(): Person[] {
    return this.once('people', () => people.peopleToCome(this));
  }

  namePatterns(): Pattern[] {
    return this.once('patterns', () => toCome.namePatterns(this));
  }

  /** A repository for each kind of name, whether or not anyone may create it. */
  namesToCome(): Repository[] {
    return this.once('names', () => toCome.namesToCome(this).map(([repository]) => repository));
  }

  /** Each of those that can be made, with each owner and each setting. */
  variedToCome(): Repository[] {
    return this.once('varied', () => toCome.repositoriesToCome(this, { varied: true, roles: [] }));
  }

  repositoriesToCome(options: ToCome = {}): Promise<Repository[]> {
    return promised(() => toCome.repositoriesToCome(this, options));
  }

  valuePatterns(repository: Repository, key: string): string[] {
    return valuePatterns(this, repository, key);
  }

  has(repository: string): boolean {
    return this.byName.has(repository);
  }

  /** A name of this kind that no repository has. */
  freeName(kind: Kind, besides?: string): string | undefined {
    const isFree = (name: string): boolean => !this.has(name) && name !== besides;
    // The shortest name that ends in -site is just that, which no step could create.
    const usable = kind.example.replace(/(?<![^/])(?=[-_+@])/g, 'test');
    const fits = kind.split.patterns.every((one, at) => matches(one, usable) === kind.matches[at]);
    const first = fits ? usable : kind.example;
    if (isFree(first)) return first;
    for (const name of kind.others()) if (isFree(name)) return name;
    return undefined;
  }

  repository(name: string, creator = this.administrator.name): Promise<Repository> {
    return Promise.resolve(
      this.byName.get(name) ?? { name, toCome: name, creator, settings: newConfig(creator) },
    );
  }

  verbs(repository: Repository): Verb[] {
    const rules = this.rulesIn(repository);
    const isSite = repository.name === ADMIN_REPOSITORY;
    const isNew = repository.toCome !== undefined;
    const known = this.once(rules, () => new Map<string, Verb[]>());
    return cached(known, `${isSite} ${isNew}`, () => verbsUnder(rules, { isSite, isNew }));
  }

  legal(subject: Subject): Names {
    return VARIABLES[subject].names;
  }

  patterns(
    person: Person,
    repository: Repository,
    subject: Subject,
    areLasting = false,
  ): Pattern[] {
    const work = (): Pattern[] => subjectPatterns(this, person, repository, subject);
    const patterns = this.forms.patterns(person, repository, subject, work);
    if (subject !== 'user') return patterns;
    return [
      ...patterns,
      exactly,
      ...namesAfterCaller(this),
      ...(areLasting ? [] : accountLists(this, person)),
    ];
  }

  kindsOf(person: Person, repository: Repository, subject: Subject): Kind[] {
    const sources = subjectPatterns(this, person, repository, subject).map((one) =>
      sourceOf(one, person.name),
    );
    return split(this.legal(subject), sources).kinds;
  }

  likeness(repository: Repository, crowd: Person[]): number[][] {
    if (!this.crowds.has(crowd)) this.crowds.set(crowd, new Crowd(this, crowd));
    return (this.crowds.get(crowd) as Crowd).likeness(repository);
  }

  ways(question: Question): Way[] {
    const ways = [...waysOf(this, withName(question))];
    return [
      ...ways.filter(({ isHollow }) => !isHollow),
      ...ways.filter(({ isHollow }) => isHollow),
    ];
  }

  ask(questions: Question[]): Promise<Verdict[]> {
    return promised(() => questions.map((question) => this.verdictOn(question)));
  }

  verdictOn(question: Question): Verdict {
    const shut = question.action.name === 'multimail' ? undefined : this.shutOut(question.person);
    return shut ?? this.forms.verdict(question, () => verdictOn(this, question));
  }

  withAsShut(): { rules: string; site: Site } | undefined {
    const anyone = { as_user: SOMEBODY, as_group: [] };
    if (!this.rules.open(anyone, (key) => !(key in anyone)).mayAllow) return undefined;
    const files = new Map(this.files).set(CORE_RULES, `${NO_AS}\n${this.files.get(CORE_RULES)}`);
    return { rules: NO_AS, site: new GitanoSite(files) };
  }

  remainder(older: Site): Promise<Remainder> {
    return promised(() => remainderOf(older as GitanoSite, this));
  }

  close(): void {}
}

const promised = <T>(work: () => T): Promise<T> => Promise.resolve().then(work);
