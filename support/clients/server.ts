import type { Files, Repository } from '../../lib/model/question';
import type { ServerFacts } from '../../lib/model/snapshot';
import type { Reply } from '../../lib/system/child';
import { Broken } from '../errors';
import type { Ssh } from '../ssh/ssh';
import type { Session } from '../tasks/session';

/**
 * What the server decided. A client throws Broken for anything that is not one of these.
 * - `refused`: by the access rules.
 * - `absent`: there is no such repository.
 * - `declined`: a push that the server turned away for another reason than its access rules.
 */
export type Outcome = 'allowed' | 'refused' | 'absent' | 'declined';

export interface Answer {
  outcome: Outcome;
  /** What the server said, on both streams. */
  said: string;
}

export interface Listing extends Answer {
  names: string[];
}

/** What a user may do with each repository that they may do anything with. */
export type Rights = Map<string, { read: boolean; write: boolean }>;

export type Kind = 'user' | 'group' | 'repository';

/** Something on the server, with the free text in which the suite would have put its mark. */
export interface Labelled {
  kind: Kind;
  name: string;
  label: string;
  /** Where only that person can remove it. */
  creator?: string;
}

/** A connection that works once the server has been given its key. */
export interface NewLogin {
  ssh: Ssh;
  publicKey: string;
}

/** What the first check lends to a client. */
export interface Probe {
  /** A name that nothing has. */
  unused: string;
  /** Records the undo for a repository that a question might create. */
  reserve: (repository: string) => void;
  /** Signs that the server's rules are not those of its admin repository, each with its cure. */
  drift: () => Promise<string[]>;
}

export interface Asking {
  /** Those of the admin repository. */
  files: Files;
  scratch: string;
  /** It may leave out what can be asked for later, one repository at a time. */
  isBrief: boolean;
  /** False for the names of test runs, which come and go. */
  isWanted: (name: string) => boolean;
}

export interface Readiness {
  /** It was asked for a new repository that the rules would let us create, and made none. */
  hasRefusedToCreate?: boolean;
  /** What the site must change first, each with its cure. */
  obstacles: string[];
  /** What the run can do without. */
  notes: string[];
}

/** The server does not take this type of key. */
export class KeyTypeRefused extends Broken {}

/** The command to create a repository was refused, but the person could add one to the rules. */
export class CouldDeclare extends Broken {
  constructor(
    message: string,
    readonly refusal: Answer,
  ) {
    super(message);
  }
}

/** What the suite needs of a kind of git server. All names are the real ones. */
export interface Server {
  readonly adminRepository: string;
  /** Whether several runs' changes may overlap without slowing each other down. */
  readonly suitsWorkers: boolean;
  /** The command that sends another in some user's name. */
  readonly actingCommand: 'as' | 'sudo';

  /** Tells a refusal from a fault, in the reply to a command that is described by `what`. */
  judge(reply: Reply, what: string): Answer;
  /** Whether git's output shows that the access rules refused a ref. */
  refusedRef(said: string): boolean;
  /** Throws Broken, with the cure, unless the caller is an administrator. */
  checkSite(admin: Ssh): Promise<void>;
  /** Finds all that would stop the suite from creating these kinds, or from removing them again. */
  readiness(admin: Ssh, kinds: Kind[], probe: Probe): Promise<Readiness>;
  /** `names` holds the name by which the server knows the caller. */
  whoami(by: Ssh): Promise<Listing>;
  list(by: Ssh, kind: Kind): Promise<Listing>;
  /** Asks on behalf of one of the site's users, or else of the caller, and alters nothing. Throws Broken, with the cure, if the server will not say. */
  rightsOf(admin: Ssh, user?: string): Promise<Rights>;
  /** All that it will tell for a snapshot. */
  facts(admin: Ssh, asking: Asking): Promise<ServerFacts>;
  exists(admin: Ssh, kind: Kind, name: string): Promise<boolean>;
  members(by: Ssh, group: string): Promise<Listing>;
  /** A user or a group gets its mark as it is created. */
  create(by: Ssh, kind: Kind, name: string): Promise<Answer>;
  remove(by: Ssh, kind: Kind, name: string): Promise<Answer>;
  join(by: Ssh, group: string, user: string): Promise<Answer>;
  leave(by: Ssh, group: string, user: string): Promise<Answer>;
  addKey(by: Ssh, user: string, tag: string, publicKey: string): Promise<Answer>;
  removeKey(by: Ssh, user: string, tag: string): Promise<Answer>;
  fork(by: Ssh, repository: string, to: string): Promise<Answer>;
  /** Gives a role in a repository, or takes it back. A server that has no roles throws Unchecked. */
  setRole(
    by: Ssh,
    repository: string,
    role: string,
    member: string,
    isGiven: boolean,
  ): Promise<Answer>;
  /** Whether someone has a role. Only those who may give it can ask. */
  hasRole(by: Ssh, repository: string, role: string, member: string): Promise<boolean>;
  /** Makes one ref an alias of another. A server that has no such command throws Unchecked. */
  pointRef(by: Ssh, repository: string, ref: string, at: string): Promise<Answer>;

  /** Puts the suite's mark on what a run has made, and gives whether the server took it. */
  mark(admin: Ssh, kind: Kind, name: string): Promise<boolean>;
  /** All that might bear a mark. */
  labels(admin: Ssh): Promise<Labelled[]>;
  /** Any other Gitano command. A server that is not Gitano throws Unchecked. */
  command(by: Ssh, words: string[], input?: string): Promise<Answer>;

  /** Where repositories have settings: the values of each. Undefined if the server will not show them. */
  settingsOf?(by: Ssh, repository: string): Promise<Repository['settings']>;
  /** Where changes to accounts are slow, but many can go as one. */
  readonly batch?: {
    /** From now on this person's changes wait, and their own questions are answered as if sent. */
    hold(by: Ssh): void;
    /** Sends what is waiting. */
    release(by: Ssh): Promise<Answer>;
  };
  /** Where only its creator can remove a repository: that person, if this process knows them. */
  creatorOf?(repository: string, session: Session): Ssh | undefined;
  /** On such a server, lets a dead run's users log in again, and gives the repositories that they created. */
  reclaim?(admin: Ssh, users: Map<string, NewLogin>): Promise<Labelled[]>;
}

/** For the report: a live server's other users and repositories are nobody's business. */
export const countLines = (stdout: string): string =>
  `(${stdout.split('\n').filter(Boolean).length} lines)`;

/** Adds to an answer the names that the first group of `name` finds in it. */
export function listing(answer: Answer, name: RegExp): Listing {
  const found = answer.outcome === 'allowed' ? [...answer.said.matchAll(name)] : [];
  return { ...answer, names: found.map(([, first = '']) => first) };
}

/** Reads a list of repositories, in which `line` finds each one's flags and then its name. */
export function rightsIn(said: string, line: RegExp): Rights {
  return new Map(
    [...said.matchAll(line)].map(([, flags = '', name = '']) => [
      name,
      { read: flags.includes('R'), write: flags.includes('W') },
    ]),
  );
}
