// What a run tests: a sandbox or a live server.

import type { ActionName } from '../../lib/model/action';
import type { Person, PublicDoor, Repository } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import type { Snapshot } from '../../lib/model/snapshot';
import type { Ruling, SiteCopy, Staging } from '../../lib/sandbox/site-copy';
import type { Journal } from '../cleanup/journal';
import type { Kind, NewLogin, Rights, Server } from '../clients/server';
import { SERVERS, type ServerKind } from '../servers';
import { AdminConnection } from '../ssh/admin-connection';
import { generateKey, type KeyType } from '../ssh/keys';
import { findRoute, type Address, type Route } from '../ssh/route';
import { Ssh } from '../ssh/ssh';
import { UserConnection } from '../ssh/user-connection';
import { Session } from '../tasks/session';
import { scratchFolder } from './scratch';
import type { Settings } from './settings';
import type { UrlEffect } from './url-effect';

/** Puts something back as it was. */
export type Undo = () => Promise<void>;

export interface DoorAt {
  url: string;
  /** The suite runs it. So its address is right, it has one entrance, and no cache or hook is in its way. */
  isOwn: boolean;
}

/** How a server is reached, whichever sort of target it is. */
export interface Reached {
  /** For people. */
  label: string;
  /** The server's address, however it was named. */
  identity: string;
  settings: Settings;
  kind: ServerKind;
  server: Server;
  route: Route;
  connection: AdminConnection;
  /** Each public door, or why it is left unchecked. */
  doors: Record<PublicDoor, DoorAt | { unchecked: string }>;
  keyType: KeyType;
  known: Known;
}

/** What a process finds out about its target once, and keeps from one scenario to the next. */
export interface Known {
  /** What the part of the first check that needs no features found wrong. */
  problems?: Promise<{ site: string[]; doors: string[] }>;
  /** Whether each kind of thing can be created, and removed again. */
  readiness: Map<Kind, Promise<unknown>>;
  /** For each public door, one of the site's repositories that it has served. */
  controls: Partial<Record<PublicDoor, string>>;
  /** Who was in each of the site's groups before the run made anything with an exact name. */
  members?: { group: string; names: string[] }[];
  /** What the server said of each user. Only a read-only run, which changes none of it, keeps this. */
  rights?: Map<string, Promise<Rights>>;
  /** The same for whether a repository is open at one entrance of a public door. */
  entrances?: Map<string, boolean>;
}

/** What a scenario has made. All names are the server's. */
export interface Made {
  /** Who created each repository. */
  readonly creators: ReadonlyMap<string, string>;
  /** The holders of each role, for a repository in which one has been given or taken back. */
  readonly roles: ReadonlyMap<string, Record<string, string[]>>;
  realNames(kind: Kind): string[];
  stateOfReal(kind: Kind, name: string): string | undefined;
  memberships(): [group: string, member: string][];
}

/** People and repositories as they stand at this point of a scenario. All names are the server's. */
export interface Facts {
  user(name: string): Promise<Person>;
  repository(name: string): Promise<Repository>;
  /** The scenario's users whom the target's model does not have. */
  guests(): Promise<Person[]>;
  /** Some repository's settings, or its rules too, may have changed. */
  forget(what: 'settings' | 'rules'): void;
}

export interface Target extends Reached {
  /** The most that a claim can cover there. With `existing`, the server is asked about what it lists. */
  readonly scope: 'open' | 'existing';
  /** A scenario may alter the site's own things, and log in as its users. */
  readonly mayAlterSite: boolean;
  /** Its model has all that decides a request. A live server's may lack repositories, roles and git's settings. */
  readonly isModelWhole: boolean;
  /** The tags of scenarios that cannot run there, each with the reason. */
  readonly skips: Record<string, string>;
  /** What a green run on it leaves unproved, in a sentence. */
  readonly limit: string;
  /** What a reader should know of its answers. */
  readonly warnings: string[];
  /** Why its verdicts on anyone but the administrator prove nothing, if that is so. */
  readonly doubt?: string;
  readonly journal?: Journal;
  /** For tools that edit the site under a run, as `mutate` does. Steps have no use for it. */
  readonly sandbox?: SiteCopy;
  /** If false, claims about sets are judged by the rules alone. */
  triesClaims?: boolean;

  /** Gets ready for scenarios that create these kinds, and gives any notes. Throws Broken if it cannot. */
  prepare(kinds: Kind[]): Promise<string[]>;
  /** What one scenario adds to the names that it makes, to keep them apart from everyone else's. */
  newSuffix(): string;
  /** Throws unless something of this kind may be created, and could be removed again. */
  checkCanCreate(kind: Kind): Promise<void>;
  /** Throws Broken if the site has a use for a name that a scenario is about to take. */
  checkNameIsFree(admin: Ssh, kind: Kind, name: string): Promise<void>;
  /** Throws Unchecked if only to ask for this might make something that would stay. `own` are the scenario's repositories. */
  checkCreatesNothing(effect: UrlEffect, own: string[]): Promise<void>;
  /** Starts work that a later step may need, if that saves waiting. That step reports any failure. */
  inAdvance(work: () => Promise<unknown>): void;
  /** Labels something new as the suite's, for `sweep`. Gives whether it now has the label. */
  mark(admin: Ssh, kind: Kind, name: string): Promise<boolean>;

  /** The site's rules. `describe` gives further repositories, and only a live server's model needs them. */
  model(describe?: () => Promise<Repository[]>): Promise<Site>;
  /** For one scenario. `admin` must not be watched, as its own commands would be checked without end. */
  factsWith(made: Made, admin: Ssh): Facts;
  /** Whether the rules in force answer for a real user, in place of the server. */
  worksOut(action?: ActionName): boolean;
  /** What a live server had as the run began. */
  snapshot?(): Promise<Snapshot>;
  /** The name by which the server knows whoever runs the suite. */
  adminName(): Promise<string>;
  /** The site's own names that a scenario may use with no introduction, as steps write them. */
  residents(kind: Kind): ReadonlySet<string>;
  /** The site's own users, whom a scenario may introduce. */
  users(admin: Ssh): Promise<string[]>;
  /** A live server may have a repository that it does not show to the administrator. */
  shows(admin: Ssh, kind: Kind, name: string): Promise<boolean>;
  /** The same, shown or not. Throws Broken if that cannot be told. */
  has(admin: Ssh, kind: Kind, name: string): Promise<boolean>;
  /** Where a repository is on this machine, if it can be read and written there. */
  directoryOf(repository: string): string | undefined;
  /** The tag of a key that lets one of the site's users in, or why none of theirs does, as far as is known. */
  loginOf(user: string): Promise<{ tag?: string; whyLockedOut?: string }>;
  /** Lets the suite log in as a user, with a key of this tag. */
  lendKey(admin: Ssh, user: string, tag: string, publicKey: string): Promise<void>;
  /** Logs in, and throws unless the server takes the key for this user's. */
  checkLogin(ssh: Ssh, user: string): Promise<void>;

  /** The questions that were put to the rules since this was last called, if the server tells. */
  takeRulings(): Promise<Ruling[]>;
  /** Why git:// and cgit serve a repository, or do not. */
  publicRuling(repository: string, allowed: boolean): Promise<Ruling | undefined>;

  /** Makes the site as a case supposes it, past its rules. Without this, a case is tried as things are. */
  stage?(staging: Staging): Promise<void>;
  /** `repositories` are the only ones that will change, if that is known. Without this, nothing can be undone. */
  checkpoint?(repositories?: string[]): Undo;
  /** Whether this run has seen the server agree with a form of rule, and need not try it again. */
  hasAgreed(site: Site, form: string): boolean;
  noteAgreement(site: Site, form: string): void;

  /** Ends a scenario. `removeMade` removes what it made, one thing at a time. */
  cleanUp(removeMade: () => Promise<void>, isUnchanged: boolean): Promise<void>;
  close(): Promise<void>;
}

export type { Ruling, Staging };

export const DOOR_SETTINGS = { git: 'ACL_GIT_URL', http: 'ACL_HTTP_URL', cgit: 'ACL_CGIT_URL' };

/** A skipped scenario and the run's caveats use the same words, so that the report says them once. */
export const notChecked = (door: string, why: string): string =>
  `${door === 'git' ? 'git://' : door} was not checked, as ${why}`;

/** The caller's own access, for work outside a scenario's steps. */
export function adminOf(
  { connection, settings }: Reached,
  session = new Session(settings.timeout),
): Ssh {
  return new Ssh('admin', connection, session);
}

/** The fingerprint of the host key that OpenSSH verified. */
export async function hostKeyOf(target: Target): Promise<string> {
  const admin = adminOf(target);
  await admin.connect();
  const key = await admin.session.run('ssh', (signal) => target.connection.hostKey(signal));
  return `SHA256:${key.fingerprint}`;
}

/** A connection with this key or a new one, for the caller to close. */
export function newLogin(
  target: Target,
  name: string,
  key = generateKey(target.keyType),
): NewLogin {
  const connection = new UserConnection(name, key, target.route, target.connection);
  return { ssh: new Ssh(name, connection, adminOf(target).session), publicKey: key.public };
}

export async function reachServer(
  settings: Settings,
  address: Address,
  sandbox?: SiteCopy,
): Promise<Reached> {
  const route = await new Session(settings.timeout).run('ssh -G', (signal) =>
    findRoute(address, signal),
  );
  const host = route.hostname.includes(':') ? `[${route.hostname}]` : route.hostname;
  const proxy = route.options.get('proxyjump') ?? route.options.get('proxycommand');
  const door = (name: PublicDoor, url: string | undefined): Reached['doors'][PublicDoor] =>
    url && url !== 'none'
      ? { url, isOwn: sandbox !== undefined }
      : { unchecked: `${DOOR_SETTINGS[name]} is ${url ?? 'not set'}` };
  return {
    label: `the live server ${address.user}@${address.host} (${host} port ${route.port})`,
    identity: `${address.user}@${host}:${route.port}${proxy ? ` through ${proxy}` : ''}`,
    settings,
    kind: SERVERS[settings.server],
    server: SERVERS[settings.server].client(scratchFolder(), sandbox),
    route,
    connection: new AdminConnection(address, scratchFolder()),
    doors: {
      git: door('git', settings.gitUrl ?? `git://${host}`),
      http: door('http', settings.httpUrl),
      cgit: door('cgit', settings.cgitUrl),
    },
    keyType: 'ed25519',
    known: { readiness: new Map(), controls: {} },
  };
}
