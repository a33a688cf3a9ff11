import { start, type Child } from '../../lib/system/child';

/** As `git -c` takes them. */
export const GIT_SETTINGS = [
  'core.abbrev=no',
  'core.fsync=none',
  'core.symlinks=false',
  'gc.auto=0',
  'init.defaultBranch=master',
  'maintenance.auto=false',
  'safe.bareRepository=all',
  'user.email=gitano-acl@example.invalid',
  'user.name=gitano-acl',
];
/** Protocol 0 takes the fewest round trips. */
const TRANSPORT_SETTINGS = ['protocol.fd.allow=always', 'protocol.version=0'];
/** All that git gets of the caller's environment: where programs and certificates are. */
const INHERITED = ['PATH', 'GIT_SSL_CAINFO', 'GIT_SSL_CAPATH', 'SSL_CERT_FILE', 'SSL_CERT_DIR'];

/** Cuts git off from the caller's settings, credentials, proxy and locale. */
export function gitEnvironment(): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(
      INHERITED.filter((name) => name in process.env).map((name) => [name, process.env[name]]),
    ),
    HOME: '/nonexistent',
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_DEFAULT_REF_FORMAT: 'files',
    GIT_TERMINAL_PROMPT: '0',
    GIT_TEMPLATE_DIR: '',
  };
}

/** Starts a git that talks to a server. */
export function startGit(cwd: string, args: string[], signal: AbortSignal, wire = false): Child {
  const settings = [...GIT_SETTINGS, ...TRANSPORT_SETTINGS].flatMap((setting) => ['-c', setting]);
  return start('git', [...settings, ...args], { cwd, env: gitEnvironment(), signal, wire });
}
