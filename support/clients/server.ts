import { Broken } from '../errors';
import type { Reply } from '../../process/child';
import type { Ssh } from '../ssh/ssh';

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

/** The server does not take this type of key. */
export class KeyTypeRefused extends Broken {}

/** What the suite needs of a kind of git server. All names are the real ones. */
export interface Server {
  readonly adminRepository: string;
  /** Whether several runs' changes may overlap without slowing each other down. */
  readonly suitsWorkers: boolean;
  /** Tells a refusal from a fault, in the reply to a command that is described by `what`. */
  judge(reply: Reply, what: string): Answer;
  /** Whether git's output shows that the access rules refused a ref. */
  refusedRef(said: string): boolean;
  /** Throws Broken, with the cure, unless the suite can run. `spare` reserves a repository name. */
  checkSite(admin: Ssh, spare: () => Promise<string>): Promise<void>;
  /** `names` holds the name by which the server knows the caller. */
  whoami(by: Ssh): Promise<Listing>;
  list(by: Ssh, kind: Kind): Promise<Listing>;
  /** Asks on behalf of one of the site's users, and alters nothing. Throws Broken, with the cure, if the server will not say. */
  rightsOf(admin: Ssh, user: string): Promise<Rights>;
  exists(admin: Ssh, kind: Kind, name: string): Promise<boolean>;
  members(by: Ssh, group: string): Promise<Listing>;
  create(by: Ssh, kind: Kind, name: string): Promise<Answer>;
  remove(by: Ssh, kind: Kind, name: string): Promise<Answer>;
  join(by: Ssh, group: string, user: string): Promise<Answer>;
  leave(by: Ssh, group: string, user: string): Promise<Answer>;
  addKey(by: Ssh, user: string, tag: string, publicKey: string): Promise<Answer>;
  removeKey(by: Ssh, user: string, tag: string): Promise<Answer>;
  /** Any other Gitano command. A server that is not Gitano throws Unchecked. */
  command(by: Ssh, words: string[], input?: string): Promise<Answer>;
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
