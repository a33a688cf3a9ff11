// One version of a site's rules, as every step and command sees it, whatever the kind of server.
// A server gives its rules as formulas, and the requests that it takes. The search does the rest.

import type { ActionName, Sort } from './action';
import type { Formula } from './logic/formula';
import type { Language, Reading } from './logic/language';
import type { Names } from './logic/names';
import type { Chooser, Open, Text } from './logic/variable';
import type { Door, Files, Person, Question, Repository, Scene, Step, Verdict } from './question';
import type { Snapshot } from './snapshot';

/** One rule, as it bears on a request. */
export interface Line {
  when: Formula;
  /** Without one, the request passes and no rule is named for it. */
  verdict?: Verdict;
  /** Where a rule that gives no verdict is written, as `file:line`. */
  place?: string;
}

/** One question that a server puts to its rules. The first line that holds decides, or else it passes. */
export type Check = Line[];

/** Some requests that, if all are allowed, bring an effect about. */
export interface Route {
  steps: Open<Step>[];
  /** What its arguments must be for it to have the effect. */
  when?: Formula;
  /** Where this does not hold, the route makes "can't" untrue but not "can" true, as a push that changes no file does. */
  provesCan?: Formula;
  /** It rests on something open, such as a ref in another repository, so it is no route as things stand. */
  restsOnOpen?: boolean;
}

/** Something that a person can do which changes what the rules then say to them. */
export interface Change {
  /** Tells it from the scene's other changes. A scene that lacks it does not allow it. */
  name: string;
  /** The part of the scene that it changes, for `loosened`. */
  part: string;
  /** Each is done in turn, by any route of one request. */
  questions: Open<Question>[];
  when?: Formula;
  after: Open<Scene>;
  /** It brings back what has ceased to be the repository, so only reading counts afterwards. */
  isOnlyForReading?: boolean;
}

/** What is left to the search in a repository, besides the name and maker of a new one. */
export interface Opening {
  /** All that a checkout leaves open: its owner, roles, settings and own rules. */
  isAll: boolean;
  /** The roles and settings that a claim speaks of. A new repository always has these open. */
  named: string[];
  /** The same for its own rules. */
  namesOwnRules: boolean;
  /** A setting may be a list of values. */
  hasLists: boolean;
}

export const NOTHING_OPEN: Opening = {
  isAll: false,
  named: [],
  namesOwnRules: false,
  hasLists: false,
};

/** What two versions differ in, beyond the verdicts that their formulas give. */
export interface Unread {
  /** A sentence for each change that is not understood, such as a hook. With any, nothing is proved. */
  uncompared: string[];
  /** Own rules under which the two must be compared as well, such as one that uses a changed definition. */
  ownRules?: Files[];
}

/** What lets one repository answer for another. */
export interface Likeness {
  /** The same for two on which the very same lines bear. */
  lines: string;
  /** The same for two whose rules differ only in the names of these users, who are alike in all else. */
  form: string;
  users: string[];
}

export interface Site {
  readonly files: Files;
  /** Those who have an account, by name. The public and the suite's own administrator are not among them. */
  readonly people: Person[];
  /** The groups of people that exist or that a rule names, without any `@`. */
  readonly groups: string[];
  /** Those of them whose members only the server knows. Anyone who has an account may be in them. */
  readonly serverGroups?: string[];
  /** The groups and roles that the server may give anyone, the public too, if it is not known whom it gives what. */
  readonly openGroups?: string[];
  /** Those that are known to exist. */
  readonly repositories: Repository[];
  readonly adminRepository: Repository;
  /** The ref there that holds the site's rules. */
  readonly adminRef: string;
  /** The roles that can be given in a repository, or the settings that the rules look at. */
  readonly roles: string[];
  /** What a reader should know of the answers. */
  readonly notes: string[];
  /** The names that git and the server allow. Those of users are what a new user can be called. */
  readonly names: Record<Sort, Names>;
  /** Where a repository keeps its own rules, on a server that has such. */
  readonly ownRulesFile?: { ref: string; path: string };
  /** How the server reads a person's name in a pattern on refs. A set's `<who>` is read so too. */
  readonly nameInRef?: Reading;
  /** It takes the right to force-push to move a tag at all. Whoever can push to a branch can fast-forward it. */
  readonly movesTagsByForce?: boolean;
  /** The rules know a repository only by its name, settings and own rules, so an open one can stand for one that exists. */
  readonly hasPlainRepositories?: boolean;

  /** The person is in a group of one of these names, directly or not. */
  isIn(person: Open<Person>, groups: Language): Formula;
  /** The person is the repository's `creator`, or holds this role, or this setting names them. */
  hasRole(scene: Open<Scene>, role: string): Formula;
  /** The repository is in this group of repositories. */
  isInGroup(repository: Open<Repository>, group: string): Formula;
  /** All that sets a person apart besides their name and groups, such as keys that do not work. */
  traitsOf(person: Person): string;

  /** For one that exists. Undefined if it may be like no other. */
  likenessOf?(repository: Repository): Likeness | undefined;

  /** One that exists, or else one of that name as it would be if it were made now, or by `creator`. */
  repository(name: string, creator?: string): Repository;
  /** The repository with variables for what is open in it. A new one has its name and creator already. */
  opened(repository: Open<Repository>, opening: Opening): Open<Repository>;
  /** What earlier rules may have left on a server: some of `existing` with a creator, and some like `fresh`. */
  fromEarlierRules?(existing: Repository[], fresh: Open<Repository>): Open<Repository>[];
  /** The names that no repository has, and that the server takes for another's. `anyName` stands for those that it does not list. */
  aliases?(anyName: Text): Open<Repository>[];
  /** A new repository could have been made so, by the scene's person or by someone else. */
  couldBeMade(scene: Open<Scene>): Formula;

  /** The actions that are worth listing for a repository. Those on files and merges only if a rule is about them. */
  actionsIn(repository: Open<Repository>): ActionName[];
  /**
   * Every route to an effect, the plainest first. None if the server has no such action. The
   * question always has a door, and is never about `see` or `push`. Each variable that a route adds
   * is made with `choose`. Without `withChains`, those of several requests may be left out.
   */
  routes(question: Open<Question> & { door: Door }, choose: Chooser, withChains: boolean): Route[];
  /** What the server asks its rules about one request, in its own order. */
  checks(step: Open<Step>): Check[];
  /** The server's own engine answers, with no formula. Ask many at once. */
  confirm(steps: Step[]): Promise<Verdict[]>;

  /** The steps of one's own that change a scene. An edit to the rule files is none. */
  changes(scene: Open<Scene>, choose: Chooser): Change[];
  /** The scene with these parts at any value that steps could give them. */
  loosened(scene: Open<Scene>, parts: string[], choose: Chooser): Open<Scene>;
  /** Gives each push of a chain the texts that the step after it counts on. */
  withTexts?(steps: Step[]): Step[];

  /** How to say that the program behind a verdict's doubt refuses nothing, if that can be said. */
  howToDismiss(doubt: string): string | undefined;

  /** `older` is a site of the same kind. */
  unread(older: Site): Unread;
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
  /** ACL_SNAPSHOT: a path, or `none`. By default, the checkout's own is used. */
  snapshotFile?: string;
  /** It takes the place of any file. */
  snapshot?: Snapshot;
  /** The files are those in force at the snapshot, so its marks and git settings have the last word. */
  isInForce?: boolean;
  /** Someone who has no key file has no key elsewhere either. */
  hasAllKeys?: boolean;
  /** With the administrator whom a sandbox adds, if others could act as that user. */
  isAsInSandbox?: boolean;
}

/** The rules do not compile. The message names the file, the line and the cause. */
export class InvalidRules extends Error {}
