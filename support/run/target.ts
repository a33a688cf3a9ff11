// Starts what a run tests. No other file of support/ knows the sandbox.
import type { Ruling, SiteCopy } from '../../lib/sandbox';
import { withStatus } from '../../lib/system/status';
import { AdminConnection } from '../ssh/admin-connection';
import { requireKind, SERVERS, type ServerKind } from '../servers';
import { generateKey, type KeyType } from '../ssh/keys';
import { UserConnection } from '../ssh/user-connection';
import type { Login, Rights, Server } from '../clients/server';
import { Session } from '../tasks/session';
import { Ssh } from '../ssh/ssh';
import { findRoute, type Address, type Route } from '../ssh/route';
import { Journal } from '../cleanup/journal';
import type { LiveSite } from './live-site';
import { shipped, type Policy } from './policies';
import { makeReadOnly } from './read-only';
import { scratchFolder } from './scratch';
import { readSettings, type Settings } from './settings';

export type { Ruling, SiteCopy };
export type Door = 'git' | 'http' | 'cgit';

export interface Target {
  /** For people. */
  label: string;
  /** The server's address, however it was named. */
  identity: string;
  settings: Settings;
  kind: ServerKind;
  server: Server;
  route: Route;
  connection: AdminConnection;
  /** The base URL of each public door, or why it is left unchecked. */
  doors: Record<Door, { url: string } | { unchecked: string }>;
  keyType: KeyType;
  /** If false, claims about sets are judged by the rules alone. */
  triesClaims?: boolean;
  journal?: Journal;
  /** Use `liveSite`, which reads it when it is first needed. */
  liveSite?: Promise<LiveSite>;
  /** What the server said of each user. Only a read-only run, which changes none of it, keeps this. */
  rights?: Map<string, Promise<Rights>>;
  /** The site is a private copy, and each scenario gets it fresh. */
  sandbox?: SiteCopy;
  close(): Promise<void>;
}

const started = new Map<string, Promise<Target>>();
let isKept = false;

/** The live server, or else a sandbox with this policy's rules. It is kept for later scenarios. */
export function targetFor(policy: Policy): Promise<Target> {
  const settings = readSettings();
  const key = settings.address ? '' : (settings.ruleset ?? policy);
  const target =
    started.get(key) ??
    (settings.address ? liveTarget(settings, settings.address) : sandboxTarget(policy));
  started.set(key, target);
  return target;
}

/** Keeps the targets open from one Cucumber run to the next, until the process exits. */
export function keepTargets(): void {
  isKept = true;
}

export async function closeTargets(): Promise<void> {
  if (isKept) return;
  const targets = await Promise.allSettled(started.values());
  started.clear();
  for (const target of targets) if (target.status === 'fulfilled') await target.value.close();
}

/** The caller's own access, for work outside a scenario's steps. */
export function adminOf(
  { connection, settings }: Target,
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

/** A connection with a new key, for the caller to close. */
export function newLogin(target: Target, name: string, session = adminOf(target).session): Login {
  const key = generateKey(target.keyType);
  const connection = new UserConnection(name, key, target.route, target.connection);
  return { ssh: new Ssh(name, connection, session), publicKey: key.public };
}

async function sandboxTarget(policy: Policy): Promise<Target> {
  const given = readSettings();
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a live run starts sooner without it
  const { startSandbox } = require('../../lib/sandbox') as typeof import('../../lib/sandbox');
  const ruleset = given.ruleset ?? shipped('rulesets', policy);
  const options = { ...given, parent: scratchFolder(), ruleset };
  const sandbox = await withStatus('Building the sandbox', () =>
    startSandbox(requireKind(ruleset).engine(), options),
  );
  const { address, gitUrl, cgitUrl, httpUrl } = readSettings(sandbox.settings);
  const target = await reach(
    { ...given, server: sandbox.copy.server, gitUrl, cgitUrl, httpUrl },
    address as Address,
    sandbox.copy,
  );
  if (!cgitUrl)
    target.doors.cgit = { unchecked: 'cgit is not installed (on Debian: apt-get install cgit)' };
  return {
    ...target,
    label: given.ruleset ? `the sandbox, with the rules in ${given.ruleset}` : 'the sandbox',
    sandbox: sandbox.copy,
    close: () => target.close().finally(() => sandbox.stop()),
  };
}

async function liveTarget(settings: Settings, address: Address): Promise<Target> {
  const target = await reach(settings, address);
  const live: Target = {
    ...target,
    journal: new Journal(target.identity, scratchFolder()),
    async close() {
      (await live.liveSite?.catch(() => undefined))?.site.close();
      await target.close();
    },
  };
  if (settings.readOnly) makeReadOnly(live);
  return live;
}

async function reach(settings: Settings, address: Address, sandbox?: SiteCopy): Promise<Target> {
  const route = await new Session(settings.timeout).run('ssh -G', (signal) =>
    findRoute(address, signal),
  );
  const connection = new AdminConnection(address, scratchFolder());
  const host = route.hostname.includes(':') ? `[${route.hostname}]` : route.hostname;
  const proxy = route.options.get('proxyjump') ?? route.options.get('proxycommand');
  const identity = `${address.user}@${host}:${route.port}${proxy ? ` through ${proxy}` : ''}`;
  const door = (setting: string, url: string | undefined): Target['doors'][Door] =>
    url && url !== 'none' ? { url } : { unchecked: `${setting} is ${url ?? 'not set'}` };
  return {
    label: `the live server ${address.user}@${address.host} (${host} port ${route.port})`,
    identity,
    settings,
    kind: SERVERS[settings.server],
    server: SERVERS[settings.server].client(scratchFolder(), sandbox),
    route,
    connection,
    doors: {
      git: door('ACL_GIT_URL', settings.gitUrl ?? `git://${host}`),
      http: door('ACL_HTTP_URL', settings.httpUrl),
      cgit: door('ACL_CGIT_URL', settings.cgitUrl),
    },
    keyType: 'ed25519',
    close: () => connection.close(),
  };
}
