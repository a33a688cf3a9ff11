// A site's access: people × repositories × actions, each with its deciding rule.

/** The public, as a user. */
export const PUBLIC = 'anonymous';
/** In a ref or an example repository, this stands for the name of whoever is asked about. */
export const WHO = '<who>';
export const MOVES = ['create', 'fast-forward', 'force-push', 'delete'] as const;

export type Move = (typeof MOVES)[number];

export interface Person {
  name: string;
  /** Direct or not. */
  groups: string[];
  /** For one who is drawn from the rules, whom they stand for, such as `anyone in staff`. */
  example?: string;
  /** The groups that such an example is put in. */
  joined?: string[];
}

export interface Repository {
  name: string;
  /** Drawn from the rules: the site may have no such repository. */
  example?: boolean;
  /** What sets an example apart besides its name, such as `project.owner is <who>`. */
  given?: string;
}

export interface Action {
  /** `read`, a move, or another such as `remove-user`. */
  name: string;
  ref?: string;
  /** Refs that the rules treat as they do `ref`, which comes first. */
  alike?: string[];
  /** The user, group or setting that it is done to. */
  target?: string;
}

export interface Verdict {
  allowed: boolean;
  /** `file:line`, or a few words where no one line decides. */
  decidedBy: string;
  /** The rule's own words. */
  reason?: string;
}

export const NO_ACCOUNT: Verdict = { allowed: false, decidedBy: 'no account' };

/** Whom and what to ask about, beyond what a checkout names. */
export interface Subjects {
  /** Only this one is wanted, so it may be supposed to exist. */
  repository?: string;
  /** Also kinds of person and of repository that the site may not have yet. */
  unborn?: boolean;
}

export interface Question<R, A> {
  person: Person;
  repository: R;
  action: A;
}

/** A site's rules, ready to be asked. */
export interface Rulebook<R extends Repository = Repository, A extends Action = Action> {
  people: Person[];
  repositories: R[];
  /** What a reader should know of the answers. */
  notes: string[];
  actionsOn(repository: R): A[];
  /**
   * What can tell people apart here. Two people who are in the same `sets`, which hold indexes of
   * `people`, get the same verdicts: here, and in any other repository of the same `shape`.
   */
  likeness(repository: R): { shape: string; sets: number[][] };
  ask(questions: Question<R, A>[]): Promise<Verdict[]> | Verdict[];
}

export interface RepositoryAccess extends Repository {
  actions: Action[];
  /** For each kind of person, a verdict on each action. */
  rows: Verdict[][];
  /** For each of the site's people, an index of `rows`. */
  rowOf: ArrayLike<number>;
}

export interface Access {
  people: Person[];
  repositories: RepositoryAccess[];
  notes: string[];
}

export const fillIn = (text: string, who: string): string => text.replaceAll(WHO, () => who);
