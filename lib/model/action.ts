// What can be done on a git server, with the arguments of each action.

/** What an argument names. */
export type Sort = 'ref' | 'path' | 'setting' | 'value' | 'user' | 'group' | 'repository' | 'role';

const ON_REF = { ref: 'ref' } as const;
const ON_FILE = { path: 'path', ref: 'ref' } as const;
const ON_USER = { user: 'user' } as const;
const ON_GROUP = { group: 'group' } as const;
const ON_ROLE = { role: 'role', member: 'user' } as const;
const TO_REPOSITORY = { to: 'repository' } as const;

/** These are done to a repository, which is no argument: every question names one. */
const IN_REPOSITORY = {
  read: {},
  /** Find it in one's list of repositories, which takes leave to read it or to start a push. */
  see: {},
  'start-push': {},
  create: ON_REF,
  'fast-forward': ON_REF,
  'force-push': ON_REF,
  delete: ON_REF,
  /** A fast-forward that brings a merge commit. */
  merge: ON_REF,
  /** Any of the four moves. */
  push: ON_REF,
  /** Make a commit that a branch or tag held unreachable from it. */
  rewrite: ON_REF,
  /** Make one ref an alias of another, as Gitolite's `symbolic-ref` does. */
  'point-ref': { ref: 'ref', at: 'ref' },
  'change-file': ON_FILE,
  /** Change a file other than by renaming it away. */
  'edit-file': ON_FILE,
  'create-repository': {},
  'remove-repository': {},
  'rename-repository': TO_REPOSITORY,
  fork: TO_REPOSITORY,
  /** These two are of a repository that has been removed. */
  restore: TO_REPOSITORY,
  purge: {},
  'read-settings': {},
  /** With no value, to unset a key will do as well. */
  configure: { key: 'setting', value: 'value' },
  unset: { key: 'setting' },
  'give-role': ON_ROLE,
  'take-role': ON_ROLE,
} as const;

/** These are done to the site as a whole. A question about one names the admin repository. */
const ON_SITE = {
  'log-in': {},
  'act-as': ON_USER,
  'add-key': ON_USER,
  'remove-key': ON_USER,
  'set-password': ON_USER,
  'list-users': {},
  'list-groups': {},
  'list-graveyard': {},
  'create-user': ON_USER,
  'remove-user': ON_USER,
  'rename-user': { user: 'user', to: 'user' },
  'change-email': ON_USER,
  'change-name': ON_USER,
  'create-group': ON_GROUP,
  'remove-group': ON_GROUP,
  'rename-group': { group: 'group', to: 'group' },
  'show-group': ON_GROUP,
  'describe-group': ON_GROUP,
  'add-user-to-group': { group: 'group', member: 'user' },
  'remove-user-from-group': { group: 'group', member: 'user' },
  'add-group-to-group': { group: 'group', member: 'group' },
  'remove-group-from-group': { group: 'group', member: 'group' },
} as const;

export const ARGUMENTS = { ...IN_REPOSITORY, ...ON_SITE };

export type ActionName = keyof typeof ARGUMENTS;

export const isOnSite = (name: ActionName): boolean => Object.hasOwn(ON_SITE, name);

export const hasRef = (name: ActionName): boolean => 'ref' in ARGUMENTS[name];

/** It is about a repository that is not there: one to create, or one that has been removed. */
export const isOfFreeName = (name?: ActionName): boolean =>
  name === 'create-repository' || name === 'restore' || name === 'purge';

export const MOVES = ['create', 'fast-forward', 'force-push', 'delete'] as const;
export type Move = (typeof MOVES)[number];

export const isMove = (name: string): name is Move => MOVES.includes(name as Move);

/** What a ref points at. */
export interface Tip {
  type: 'commit' | 'tree' | 'blob';
  /** An annotated tag stands between the ref and the object. */
  isAnnotated: boolean;
  isSigned: boolean;
}

/** What one ref holds before a push and after it. What is left out is plain, or empty. */
export interface Contents {
  before?: Partial<Tip>;
  after?: Partial<Tip>;
  added?: string[];
  edited?: string[];
  removed?: string[];
  /** All these files have one text, which leaves the first paths and comes to the second. */
  renamedFrom?: string[];
  renamedTo?: string[];
  /** Files that were there before and are not touched. For a deleted ref, all that it held. */
  kept?: string[];
  isMerge?: boolean;
  /** The ref is under refs/replace/, and makes the next push look like a fast-forward. */
  isGraft?: boolean;
  /** The push before it made such a ref for this one. */
  isGrafted?: boolean;
  /** What some of the added and edited files must say, by path. */
  texts?: Record<string, string>;
}

export type FileList = 'added' | 'edited' | 'removed' | 'renamedFrom' | 'renamedTo' | 'kept';

/** Each list of files, which is empty if it was left out. The contents may be open. */
export const fileLists = <Path>(
  contents: Partial<Record<FileList, readonly Path[]>>,
): Record<FileList, Path[]> => ({
  added: [...(contents.added ?? [])],
  edited: [...(contents.edited ?? [])],
  removed: [...(contents.removed ?? [])],
  renamedFrom: [...(contents.renamedFrom ?? [])],
  renamedTo: [...(contents.renamedTo ?? [])],
  kept: [...(contents.kept ?? [])],
});

/** A commit that adds one file, which no rule is likely to name. */
export const PLAIN_FILE = 'file.txt';

type With<Name extends ActionName> = { name: Name } & {
  [Key in keyof (typeof ARGUMENTS)[Name]]: string;
};

/** An effect. Where an argument is left out, any value of it will do. */
export type Action = {
  [Name in ActionName]: { name: Name } & Partial<With<Name>> &
    (Name extends Move
      ? { /** No annotated tag, signature or other object. */ isPlain?: true }
      : unknown);
}[ActionName];

/** No one request is any of these. Each comes about by others. */
type Compound = 'merge' | 'push' | 'rewrite' | 'change-file' | 'edit-file';

/** One thing that is sent to a server, with all its arguments. */
export type Request = {
  [Name in ActionName]: With<Name> &
    (Name extends Move ? { contents: Contents } : unknown) &
    (Name extends 'create-repository'
      ? { /** Gitano can make it for another user. */ owner?: string }
      : unknown);
}[Exclude<ActionName, Compound>];

/** An action's arguments, each with what it names. */
export const argumentsOf = (name: ActionName): [key: string, sort: Sort][] =>
  Object.entries(ARGUMENTS[name]);

/** Where one example stands for several gains, it is of the first of these. */
export const GRAVEST: ActionName[] = [
  'read',
  'remove-repository',
  'force-push',
  'fast-forward',
  'change-file',
  'delete',
  'create',
];
