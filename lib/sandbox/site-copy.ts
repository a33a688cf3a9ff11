// What a kind of server must give the sandbox: a private copy of a site, to put behind the doors.

import type { Person, Repository } from '../model/question';
import type { Site, SiteOptions } from '../model/site';
import type { SshLogin } from './doors/ssh';
import type { SmartHttp } from './doors/web';

/** New contents by path in the checkout. Undefined removes the file. */
export type Changes = Record<string, string | undefined>;

/** One question that was put to the site's rules. It is for reports and tools: no verdict rests on it. */
export interface Ruling {
  /** Who really asked. The public is `anonymous`. */
  user: string;
  repository: string;
  /** Undefined when the rules have an error. */
  allowed: boolean | undefined;
  /** It asked whether a push may start, which a push and a listing both do in passing. */
  isBasicWrite: boolean;
  /** Where the deciding rule stands in the checkout, if one rule decided. */
  rule?: { file: string; line: number };
  /** One line, such as `allowed by rules/core.lace:12  "Members push anywhere"`. */
  verdict: string;
  /** All that the question passed on its way. */
  trace(): string;
}

/** What a case takes for granted. What the site has already is left as it is. */
export interface Staging {
  /** Each gets an account if they are new, and is put in and taken out of groups. Keys come by `addKey`. */
  people: Person[];
  groups: string[];
  /** Each is made if it is missing, and given its roles, settings and rules. */
  repositories: Repository[];
  /** These are then removed, on a server that keeps a graveyard. */
  buried?: string[];
}

export interface SiteCopy {
  readonly server: 'gitano' | 'gitolite';
  /** The name of the suite's own administrator. */
  readonly admin: string;
  /** The site's groups from which that administrator has their rights. */
  readonly adminGroups: string[];
  /** What it was given and does not run, what it assumes, and errors in the rules. */
  readonly warnings: string[];
  /** What git daemon and cgit serve from. */
  readonly repositoryRoot: string;
  /** The file that puts a repository on cgit, if it is not git daemon's. */
  readonly cgitMarker?: string;
  /** Why its verdicts prove nothing, if the site has a feature that it does not run and that could change any. */
  readonly doubt?: string;
  /** Otherwise it writes its admin repository only when git asks for it. */
  readonly keepsAdminOnDisk?: boolean;
  readonly logIn: SshLogin;
  readonly smartHttp: SmartHttp;

  /** The names that the site has as it is written. */
  residents(kind: 'user' | 'group' | 'repository'): ReadonlySet<string>;
  /** Why none of the key files that the site has for a user lets them in, if that is so. */
  whyLockedOut(user: string): string | undefined;
  /** Lets one of the site's own users log in, as if the suite had added the key. */
  addKey(user: string, tag: string, publicKey: string): Promise<void>;
  /** The site as it stands now, with all that a scenario has made. The copy closes it. */
  model(): Promise<Site>;
  /** The site's rules and groups as they stand now, by path in the checkout. */
  files(): Promise<ReadonlyMap<string, string>>;
  /** Changes the site's files, past its rules. */
  edit(changes: Changes): Promise<void>;
  /** Makes the site so, on its disk and past its rules. */
  stage(staging: Staging): Promise<void>;
  /** Puts the site back as it is written. The doors stay open. */
  reset(): Promise<void>;
  /**
   * Gives a function that puts the site back as it stands now. It is quicker on a large site if it is
   * told the only `repositories` that will change, besides the accounts.
   */
  checkpoint(repositories?: string[]): () => Promise<void>;

  /** The questions since this was last called, oldest first. None are kept until it first is. */
  takeRulings(): Promise<Ruling[]>;
  /** Why git:// and cgit serve a repository, or do not. Where they differ, `allowed` chooses. */
  publicRuling(repository: string, allowed?: boolean): Promise<Ruling | undefined>;
}

export interface CopyOptions extends SiteOptions {
  /** Where private folders are made. By default, the temporary folder. */
  parent?: string;
  /** An admin checkout. It is read once, and never written. */
  ruleset: string;
  /** A git_multimail.py. */
  multimail?: string;
}

export interface Premises {
  /** A private folder, which goes with the sandbox. */
  root: string;
  /** The public key of the suite's administrator. */
  adminKey: string;
  /** Aborted when the sandbox stops. */
  signal: AbortSignal;
}
