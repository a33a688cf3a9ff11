// The one type for a question to a site's rules, and the one type for their verdict.
import type { Kind } from './kinds';

/** What steps and commands call the public. A site may have a user of that name too: see `isPublic`. */
export const PUBLIC = 'anonymous';
/** In the name of a ref or of a repository, this stands for whoever is asked about. */
export const WHO = '<who>';
export const fillIn = (text: string, who: string): string => text.replaceAll(WHO, () => who);

export const MOVES = ['create', 'fast-forward', 'force-push', 'delete'] as const;
export type Move = (typeof MOVES)[number];
export const isMove = (name: string): name is Move => MOVES.includes(name as Move);

/** File contents by path. */
export type Files = ReadonlyMap<string, string>;

export interface Key {
  /** Its path in the checkout. */
  file: string;
  fingerprint?: string;
  /** Gitano's name for it. */
  tag?: string;
  /** Why it does not let its owner log in, if it does not. */
  problem?: string;
}

/** A site finds a person by `name` and `joined`, so one person can be asked about in two versions of it. */
export interface Person {
  name: string;
  /** Direct or not, without any `@`. */
  groups: string[];
  /** Groups that they are supposed to be in, beyond those that the site lists. */
  joined?: string[];
  /** For someone who has no account yet, whom they stand for: `a new member of @ops`. */
  toCome?: string;
  /** They have an account and are in just `groups`, whatever the site lists for their name. */
  isSupposed?: boolean;
  /** Someone with no account, at a public door. */
  isPublic?: boolean;
  keys?: Key[];
}

export const THE_PUBLIC: Person = { name: PUBLIC, groups: [], isPublic: true };

/** Any of the texts here may hold WHO. */
export interface Repository {
  name: string;
  /** For one that does not exist yet, the names that it stands for: `repositories under people/<who>/`. */
  toCome?: string;
  /** What sets it apart besides its name: `made by <who>`, `public is yes`. */
  given?: string;
  /** Who made it, or would. */
  creator?: string;
  /** Gitolite: the groups of repositories that it is in, without their `@`. */
  groups?: string[];
  /** Gitolite: the roles that have been given in it. */
  roles?: [role: string, member: string][];
  /** A role that WHO has is supposed of the public too, as a creator can give it to `daemon`. */
  isRoleForPublic?: boolean;
  /** Gitano: its project.conf. */
  settings?: Record<string, string | string[]>;
  /** Gitano: the files of its admin ref, if they hold rules. */
  rules?: Files;
}

export interface Action {
  /** `read`, `start-push`, a move, `create-repository`, `change-file`, or a command such as `remove-user`. */
  name: string;
  /** For a move, the ref in full. It may hold WHO, as may `target`. */
  ref?: string;
  /** The file, setting, user or group that it is done to. */
  target?: string;
  /** What a setting is set to, the ref on which a file is changed, who is put in a group, or for a move PLAIN_COMMIT. Without it, any. */
  value?: string;
  /** For the public, one door. Without it, any. */
  door?: 'git' | 'http' | 'cgit';
  /** All the refs or targets that get the same verdict. The one above is an example of them. */
  kind?: Kind;
  /** One way to do it. Without it, the action is allowed if any way is. */
  way?: Way;
}

/** One way to an action's effect. */
export interface Way {
  /** Such as `as an annotated tag`. Empty for the plainest. */
  words: string;
  /** For a move: what the ref holds first, if that matters, and what it is made to hold. */
  from?: Shape;
  to?: Shape;
  /** For a change of settings: the key, and its value unless it is unset. */
  setting?: { key: string; value?: string };
  /** It is done under Gitano's `as`, in this user's name. */
  as?: string;
  /** The person logs in with their key of this tag. */
  keyTag?: string;
  /** It is done by fetching, or by pushing, the ref that holds the settings or the accounts. */
  through?: { repository: string; ref: string; path?: string; move?: Move };
  /** The user or group, and the member or the new name, where the action leaves them open. */
  target?: string;
  value?: string;
  /** For the public, the door, where the action leaves it open. */
  door?: Action['door'];
  /** For `act-as`: what is done in the other's name, if it is not logging in. */
  does?: { repository: Repository; action: Action };
  /** It changes no file. That is enough to make "can't" untrue, and not enough to make "can" true. */
  isHollow?: boolean;
}

/** What a ref points at. */
export interface Shape {
  change?: string[];
  remove?: string[];
  /** The file keeps its contents. */
  rename?: [from: string, to: string];
  /** In place of a commit. */
  type?: 'tree' | 'blob';
  annotated?: boolean;
  signed?: boolean;
  merge?: boolean;
}

/** The ref holds an unsigned commit, and no annotated tag or other object. */
export const PLAIN_COMMIT = 'a plain commit';
export const PLAIN_FILE = 'file.txt';
export const PLAIN_WAY: Way = { words: '', to: { change: [PLAIN_FILE] } };

export interface Question {
  person: Person;
  repository: Repository;
  action: Action;
}

export interface Verdict {
  allowed: boolean;
  /** `file:line`, or a few words where no one line decides. */
  decidedBy: string;
  /** The rule's own words. */
  reason?: string;
  /** The same for deciding rules that differ only in names. By default, `decidedBy`. */
  form?: string;
  /** The first way that is allowed, if the plainest is not. */
  way?: Way;
  /** What could still turn it, and was not run: a hook, or a program of the site's. */
  doubt?: string;
}

export const NO_ACCOUNT: Verdict = { allowed: false, decidedBy: 'no account' };
/** It does not exist, and for this person could not come to: there is nothing to claim of it. */
export const NO_REPOSITORY: Verdict = { allowed: false, decidedBy: 'no repository' };
/** The rules have nothing to say of such an action. */
export const NO_SUCH_ACTION: Verdict = { allowed: false, decidedBy: 'no such command' };
