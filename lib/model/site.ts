// One version of a site's rules, as every step and command sees it, whatever the kind of server.
import type { Names } from './kinds';
import type { Pattern } from './pattern';
import type { Files, Person, Question, Repository, Verdict, Way } from './question';

/** What an action is done to, where the rules can tell one from another by its name. */
export type Subject = 'ref' | 'path' | 'setting' | 'user' | 'group';

/** An action without its ref or target. */
export interface Verb {
  name: string;
  subject?: Subject;
}

/** The verbs that a repository has only if some rule is about these things. */
export const RULED = { 'files on branches and tags': 'change-file', merges: 'merge' };

/** What two versions differ in that asking about their people and repositories does not show. */
export interface Remainder {
  /** Questions on which they disagree. A sample is left out where its person has a change of the same cause. */
  questions: (Question & { isSample?: boolean })[];
  /** What changed and cannot be compared, such as a hook. With any of these, nothing is proved. */
  uncompared: string[];
}

/** Where a person's and a repository's are each the same in two versions, so is what that person may do there. */
export interface Signatures {
  ofPerson(person: Person): string;
  ofRepository(repository: Repository): string;
}

/** All that the rules for one repository can tell people apart by. It does not depend on who is in a group. */
export interface Audience {
  groups: string[];
  users: string[];
  /** Patterns on users' names. */
  userPatterns: string[];
  /** What someone can be to the repository: `creator`, a role, a setting that names them, or a group such as `@<repository>-team`. */
  roles: string[];
  /** Whoever is several of these can do just what one or another of them can. */
  isAdditive: boolean;
}

export interface ToCome {
  /** No kind of name lies partly in one of these. */
  within?: Pattern[];
  /** Each also comes with each role given, or with each setting that the rules tell apart. */
  varied?: boolean;
  /** No kind of value lies partly in one of these, and each variation also comes with each of them. */
  settings?: { key: string; pattern: Pattern }[];
  /** A claim's roles, if this is for a claim. WHO is given each in turn, and owns a copy of each variation. */
  roles?: string[];
}

export interface Site {
  readonly files: Files;
  /** Those who have an account, by name. The public and the suite's own administrator are not among them. */
  readonly people: Person[];
  /** The groups of people that exist or that a rule names, without any `@`. */
  readonly groups: string[];
  /** The names that a new user can have. */
  readonly userNames: Names;
  /** The roles that a repository's creator could give out. */
  readonly roles?: string[];
  /** Those that are known to exist. */
  readonly repositories: Repository[];
  /** What a reader should know of the answers. */
  readonly notes: string[];
  /** Where a rule has a person's name in a ref, a dot in the name matches any character. So it does in a set's `<who>`. */
  readonly hasLooseNames?: boolean;
  /** They only save work. */
  readonly signatures?: Signatures;
  /**
   * Whether a repository's `settings` and `rules` can turn a verdict, for which a server must be asked,
   * and whether it matters which `members` are put in a group or taken out.
   */
  readonly heeds?: { settings: boolean; rules: boolean; members: boolean };

  /** A new user in no group, and a new member of each group alone. */
  peopleToCome(): Person[];
  /** One repository for each kind that can be created with no edit to the rules, by each kind of maker. */
  repositoriesToCome(options?: ToCome): Promise<Repository[]>;
  /** The patterns by which the rules tell one value of a setting from another, for SOMEBODY. */
  valuePatterns?(repository: Repository, key: string): string[];
  /** The patterns on repositories' names. Versions that are compared must be split by each other's. */
  namePatterns(): Pattern[];
  /** One that exists, or else one of that name as it would be if it were made now, or by `creator`. */
  repository(name: string, creator?: string): Promise<Repository>;

  audience(repository: Repository): Audience;
  verbs(repository: Repository): Verb[];
  /** The names that git and the server allow. */
  legal(subject: Subject): Names;
  /** All that can tell one name from another, for this person here. With `areLasting`, no list of a group's members. */
  patterns(
    person: Person,
    repository: Repository,
    subject: Subject,
    areLasting?: boolean,
  ): Pattern[];
  /**
   * Sets of indexes of `people`. Two people who are in the same sets get the same patterns and
   * verdicts here, but for their own name in a pattern. The same array of people comes again and again.
   */
  likeness(repository: Repository, people: Person[]): number[][];

  /** Every way to the action's effect that the rules tell apart, the plainest first and hollow ones last. */
  ways(question: Question): Way[];
  /** The site's own engine answers. Ask many at once. */
  ask(questions: Question[]): Promise<Verdict[]>;

  /** If anyone at all may act in another's name: rules that would stop them, and the site with those put first. */
  withAsShut?(): { rules: string; site: Site } | undefined;
  /** `older` is a site of the same kind. */
  remainder(older: Site): Promise<Remainder>;
  close(): void;
}

export interface SiteOptions {
  /** Repositories that exist besides those that the files name: a server's, or an older version's. */
  repositories?: Repository[];
  /** An earlier version that is no longer needed. It is closed, or else its engine is taken over, which is quicker. */
  replacing?: Site;
  /** See GitoliteOptions. */
  gitolite?: string;
  gitoliteRc?: string;
  gitoliteVrefs?: string;
  /** If the site's engine is not installed, answer without it. Only checks may rest on such answers. */
  mayLackEngine?: boolean;
}

/** The rules do not compile. The message names the file, the line and the cause. */
export class InvalidRules extends Error {}
