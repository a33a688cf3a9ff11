// Runs one shell step as yarn does, with the settings that reach the target added.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { complete, start, type Reply } from '../../lib/system/child';
import { ReadOnly } from '../errors';
import type { Target } from '../run/target';
import type { Session } from '../tasks/session';
import type { AclWorld } from '../world';
import type { Call } from './implementations';

/** Yarn's options of the same names. */
export interface ShellOptions {
  shellLibrary?: string[];
  env?: Record<string, string | undefined>;
  shell?: string;
  shellArg?: string[];
  cdDatadir?: boolean;
}

const USER = 'tomjon';
const FIXED = { TERM: 'dumb', SHELL: '/bin/sh', LC_ALL: 'C', USER, USERNAME: USER, LOGNAME: USER };

function dataFolder(world: AclWorld): string {
  const folder = (world.memory.shellFolder ??= world.folder());
  mkdirSync(join(folder, 'HOME'), { recursive: true });
  return folder;
}

export async function runScript(
  world: AclWorld,
  session: Session,
  { implementation: [keyword, { source }, script], matches }: Call,
  { shellLibrary = [], env, shell = '/bin/sh', shellArg = ['-xeu'], cdDatadir }: ShellOptions,
): Promise<Reply> {
  // What a script sends cannot be seen.
  if (world.target.settings.readOnly) throw new ReadOnly();
  const [DATADIR, SRCDIR] = [dataFolder(world), process.cwd()];
  const file = join(world.folder(), 'step');
  const libraries = shellLibrary.map((path) => `${readFileSync(path, 'utf8')}\n`);
  writeFileSync(file, libraries.join('') + script);
  const environment: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    ...FIXED,
    ...settingsOf(world.target),
    ...env,
    DATADIR,
    SRCDIR,
    HOME: join(DATADIR, 'HOME'),
    // A name that the scenario has made stands for the one that it has on the server.
    ...Object.fromEntries(matches.map((text, at) => [`MATCH_${at + 1}`, world.names.text(text)])),
  };
  if (shell.includes('python'))
    environment.PYTHONPATH = [env?.PYTHONPATH, SRCDIR].filter(Boolean).join(':');
  const what = `IMPLEMENTS ${keyword} ${source}`;
  const reply = await session.run(what, (signal) => {
    const cwd = cdDatadir ? DATADIR : SRCDIR;
    const args = [...shellArg.filter(Boolean), file];
    return complete(start(shell, args, { signal, cwd, env: environment }));
  });
  world.session.record(what, reply.stdout, reply.stderr);
  return reply;
}

function settingsOf({ route: { address }, doors, settings }: Target): NodeJS.ProcessEnv {
  const url = (door: Target['doors']['git']): string | undefined =>
    'url' in door ? door.url : undefined;
  const host = address.host.includes(':') ? `[${address.host}]` : address.host;
  return {
    GITHOST: address.port ? `${host}:${address.port}` : address.host,
    GITANO: address.user,
    ACL_SERVER: settings.server,
    ACL_SSH_CONFIG: address.config,
    ACL_GIT_URL: url(doors.git),
    ACL_HTTP_URL: url(doors.http),
    ACL_CGIT_URL: url(doors.cgit),
    ACL_WEB_URL: settings.webUrl,
    SSH_AUTH_SOCK: settings.address && process.env.SSH_AUTH_SOCK,
  };
}
