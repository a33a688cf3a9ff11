import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { didYouMean } from '../../lib/model/suggest';
import { Broken } from '../errors';
import { DEFAULT_SERVER, SERVERS, type ServerKind } from '../servers';
import type { Address } from '../ssh/route';
import { readPolicy, type Policy } from './policies';

export interface Settings {
  /** Absent when the target is the sandbox. */
  address?: Address;
  server: ServerKind['name'];
  gitUrl?: string;
  cgitUrl?: string;
  httpUrl?: string;
  webUrl?: string;
  policy?: Policy;
  ruleset?: string;
  cgit?: string;
  multimail?: string;
  gitolite?: string;
  gitoliteRc?: string;
  gitoliteVrefs?: string;
  /** A path, or `none`. */
  snapshotFile?: string;
  /** A command that runs its standard input as the hosting user. */
  serverShell?: string;
  exactNames: boolean;
  /** Nothing may change on the live server. */
  readOnly: boolean;
  /** Whether the policy page shows what real people may do. */
  accessTable: boolean;
  /** For the policy page's heading. */
  siteName?: string;
  /** With these, a case that bears a claim out is tried only if one of them decides it. Each is a `file:line`. */
  newLines?: string[];
  /** Seconds, for one command or request. */
  timeout: number;
}

/** The variable by which `check` tells the run that it starts which lines the commit adds. */
export const NEW_LINES = 'GITANO_ACL_NEW_LINES';

const LIVE_SETTINGS = [
  'GITANO',
  'ACL_SSH_CONFIG',
  'ACL_GIT_URL',
  'ACL_CGIT_URL',
  'ACL_HTTP_URL',
  'ACL_READ_ONLY',
];
export const HOST_SETTINGS = ['GITHOST', 'GITANO_SERVER'];
const SANDBOX_SETTINGS = ['ACL_RULESET', 'ACL_CGIT_CGI', 'ACL_GITOLITE_VREFS'];
export const SETTINGS = [
  ...HOST_SETTINGS,
  ...LIVE_SETTINGS,
  ...SANDBOX_SETTINGS,
  ...['ACL_ACCESS_TABLE', 'ACL_SITE_NAME', 'ACL_GITOLITE', 'ACL_GITOLITE_RC'],
  ...['ACL_SNAPSHOT', 'ACL_SERVER_SHELL'],
  ...['ACL_SERVER', 'ACL_POLICY', 'ACL_WEB_URL', 'ACL_MULTIMAIL', 'ACL_EXACT_NAMES', 'ACL_TIMEOUT'],
];
const HOST =
  /^(?:ssh:\/\/)?(?:(\w[\w.-]*)@)?(?:\[([\w:.%]+)\]|(\w[\w.-]*)|(\w*:\w*:[\w:.%]*))(?::(\d{1,5}))?\/?$/;

/** Reads and checks the settings. A doubtful one stops the run: it might test the wrong thing. */
export function readSettings(env: NodeJS.ProcessEnv = process.env): Settings {
  checkNames(env);
  // Files of settings bring carriage returns and quotes with them.
  const get = (name: string): string | undefined =>
    env[name]?.trim().replace(/^(["'])(.*)\1$/, '$2') || undefined;

  function choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = get(name)?.toLowerCase();
    if (value === undefined || choices.includes(value as T)) return value as T | undefined;
    throw new Broken(
      `${name} is ${value}, but must be one of ${choices.join(', ')}${didYouMean(value, choices) || '.'}`,
    );
  }

  function flag(name: string): boolean | undefined {
    const value = choice(name, ['1', '0', 'true', 'false', 'yes', 'no']);
    return value && ['1', 'true', 'yes'].includes(value);
  }

  function path(name: string): string | undefined {
    const value = get(name)?.replace(/^~(?=\/)/, homedir());
    if (value === undefined || existsSync(value)) return value && resolve(value);
    throw new Broken(`${name} names ${value}, which does not exist. Correct the path.`);
  }

  function url(name: string, scheme: 'git' | 'https?'): string | undefined {
    const value = get(name);
    if (value?.toLowerCase() === 'none') return 'none';
    if (
      value === undefined ||
      (new RegExp(`^${scheme}://[^\\s?#@]+$`, 'i').test(value) && URL.canParse(value))
    ) {
      return value && new URL(value).href.replace(/\/+$/, '');
    }
    const example = scheme === 'git' ? 'git://git.example.com' : 'https://git.example.com/path';
    throw new Broken(`${name} must be none, or a URL like ${example} with no password or query.`);
  }

  const server =
    choice(
      'ACL_SERVER',
      Object.values(SERVERS).map(({ name }) => name),
    ) ?? DEFAULT_SERVER;
  const host = readHost(env, get);
  const misplaced =
    (host ? SANDBOX_SETTINGS : LIVE_SETTINGS).find(get) ??
    (!host && server !== DEFAULT_SERVER && !get('ACL_RULESET') && 'ACL_SERVER');
  if (misplaced) {
    throw new Broken(
      host
        ? `${misplaced} is for the sandbox, but GITHOST names a live server. Unset one of them.`
        : `${misplaced} is set but GITHOST is not, so only the sandbox would be tested. Set GITHOST, or unset ${misplaced}.`,
    );
  }
  if (host && env.ACL_READ_ONLY !== undefined && !get('ACL_READ_ONLY'))
    throw new Broken(
      'ACL_READ_ONLY is set but empty, as when a CI variable is missing. Set it to 1, or to 0 for a run that may write.',
    );
  const timeout = Number(get('ACL_TIMEOUT') ?? 20);
  if (!(timeout > 0 && timeout <= 3600))
    throw new Broken('ACL_TIMEOUT must be a number of seconds, such as 20, up to 3600.');
  return {
    address: host
      ? { ...readAddress(host, get('GITANO')), config: path('ACL_SSH_CONFIG') }
      : undefined,
    server,
    gitUrl: url('ACL_GIT_URL', 'git'),
    cgitUrl: url('ACL_CGIT_URL', 'https?'),
    httpUrl: url('ACL_HTTP_URL', 'https?'),
    webUrl: url('ACL_WEB_URL', 'https?'),
    policy: readPolicy(get('ACL_POLICY'), Boolean(host ?? get('ACL_RULESET'))),
    ruleset: path('ACL_RULESET'),
    cgit: get('ACL_CGIT_CGI') === 'none' ? 'none' : path('ACL_CGIT_CGI'),
    multimail: path('ACL_MULTIMAIL'),
    gitolite: path('ACL_GITOLITE'),
    gitoliteRc: path('ACL_GITOLITE_RC'),
    gitoliteVrefs: path('ACL_GITOLITE_VREFS'),
    snapshotFile: get('ACL_SNAPSHOT') === 'none' ? 'none' : path('ACL_SNAPSHOT'),
    serverShell: env.ACL_SERVER_SHELL?.trim() || undefined,
    exactNames: flag('ACL_EXACT_NAMES') ?? false,
    readOnly: flag('ACL_READ_ONLY') ?? (host !== undefined && SERVERS[server].isReadOnlyByDefault),
    accessTable: flag('ACL_ACCESS_TABLE') ?? true,
    siteName: get('ACL_SITE_NAME'),
    newLines: host ? undefined : env[NEW_LINES]?.split('\n'),
    timeout,
  };
}

/** The environment without what names a live server. */
export function sandboxOnly(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const live = [...HOST_SETTINGS, ...LIVE_SETTINGS, 'ACL_SERVER'];
  return Object.fromEntries(Object.entries(env).filter(([name]) => !live.includes(name)));
}

function checkNames(env: NodeJS.ProcessEnv): void {
  const hasHost = HOST_SETTINGS.some((name) => name in env);
  for (const name of Object.keys(env)) {
    const looksOurs =
      /^\W*acl_/i.test(name) || (!hasHost && /^\W*git(ano)?_?host$|^gitano(_server)?$/i.test(name));
    if (looksOurs && !SETTINGS.includes(name)) {
      throw new Broken(
        `${name} is not a setting${didYouMean(name, SETTINGS) || '.'} The settings are ${SETTINGS.join(', ')}.`,
      );
    }
  }
}

function readHost(
  env: NodeJS.ProcessEnv,
  get: (name: string) => string | undefined,
): string | undefined {
  const [host, other] = new Set(HOST_SETTINGS.flatMap((name) => get(name) ?? []));
  if (other)
    throw new Broken(`GITHOST is ${host} but GITANO_SERVER is ${other}. Set only one of them.`);
  const empty = HOST_SETTINGS.find((name) => env[name] !== undefined);
  if (!host && empty) {
    throw new Broken(
      `${empty} is set but empty, as when a CI variable is missing. Name the server, or unset it to test the sandbox.`,
    );
  }
  return host;
}

function readAddress(text: string, unixUser: string | undefined): Address {
  const [matched, user, bracketed, named, bare, port] = HOST.exec(text) ?? [];
  if (!matched || (port && (Number(port) < 1 || Number(port) > 65535))) {
    throw new Broken(
      `GITHOST is ${text}, but must be a host, an ssh alias, host:port or user@host.`,
    );
  }
  if (user && unixUser && user !== unixUser) {
    throw new Broken(
      `GITHOST names the user ${user} but GITANO is ${unixUser}. Give the user only once.`,
    );
  }
  if (unixUser && !/^\w[\w.-]*$/.test(unixUser))
    throw new Broken(`GITANO is ${unixUser}, but must be a Unix user such as git.`);
  return { user: user ?? unixUser ?? 'git', host: bracketed ?? named ?? bare ?? '', port };
}

export const namesServer = (): boolean => HOST_SETTINGS.some((name) => name in process.env);
