// Which version of the rules a run tests.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tryGit } from '../clients/git';
import { readRefs } from '../clients/refs';
import { readSettings } from '../run/settings';
import { adminOf, type Target } from '../run/target';
import { Session } from '../tasks/session';

export const UNKNOWN = 'Commit not known';
const RULE_PATHS = ['rules', 'groups', 'users', 'site.conf', 'conf', 'keydir', 'local'];
const STATUS = [
  '--no-optional-locks',
  '-c',
  'core.fsmonitor=',
  'status',
  '--porcelain=v2',
  '--branch',
  '--ignored',
];

/** Never fails: no verdict rests on it. */
export async function rulesVersion(target: Target | undefined): Promise<string> {
  const { address, ruleset } = readSettings();
  if (address) return target ? ofServer(target).catch(() => UNKNOWN) : UNKNOWN;
  if (ruleset) return ofCheckout(ruleset).catch(() => UNKNOWN);
  const manifest = readFileSync(require.resolve('gitano-acl/package.json'), 'utf8');
  return `As they come with gitano-acl ${(JSON.parse(manifest) as { version: string }).version}`;
}

async function ofServer(target: Target): Promise<string> {
  const { adminRepository } = target.server;
  const { refs } = await readRefs(target.server, adminOf(target), adminRepository);
  const heads = ['master', 'main'].flatMap((branch) => {
    const commit = refs.get(`refs/heads/${branch}`);
    return commit ? `${commit.slice(0, 12)} on ${branch}` : [];
  });
  return heads.length > 0 ? `Commit ${heads.join(' or ')} of ${adminRepository}` : UNKNOWN;
}

async function ofCheckout(ruleset: string): Promise<string> {
  const session = new Session(readSettings().timeout);
  // Git starts only beside a .git, which no commit can hold. Elsewhere it may take files for one.
  let top = ruleset;
  while (!existsSync(join(top, '.git')) && top !== dirname(top)) top = dirname(top);
  const paths = RULE_PATHS.map((path) => join(ruleset, path));
  const { stdout } = await tryGit(session, top, [...STATUS, '--', ...paths]);
  const [, commit] = /^# branch\.oid (\w{12})/m.exec(stdout) ?? [];
  if (commit && !/^[^#\n]/m.test(stdout)) return `Commit ${commit}`;
  const state = commit
    ? `Commit ${commit}, with changes that are not committed`
    : 'Not in a commit';
  return `${state} (checksum ${checksum(ruleset)})`;
}

/** Tells one uncommitted state from another. */
function checksum(ruleset: string): string {
  const hash = createHash('sha1');
  const add = (path: string): void => {
    const full = join(ruleset, path);
    if (!existsSync(full)) return;
    if (statSync(full).isFile()) hash.update(`\0${path}\0`).update(readFileSync(full));
    else for (const name of readdirSync(full).sort()) add(join(path, name));
  };
  RULE_PATHS.forEach(add);
  return hash.digest('hex').slice(0, 8);
}
