// Says which site a run tests, at which commit, and what it leaves unchecked.
import { readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { tryGit } from '../clients/git';
import { readRefs } from '../clients/refs';
import { readSettings } from '../run/settings';
import { adminOf, type Target } from '../run/target';
import { Session } from '../tasks/session';
import type { Site } from './results';

const PACKAGE = require.resolve('gitano-acl/package.json');
const RULE_PATHS = ['rules', 'groups', 'users', 'site.conf', 'conf', 'keydir', 'local'];

export function where(): string {
  const { address, ruleset } = readSettings();
  if (address) return `the live server ${address.host}`;
  return ruleset
    ? `the sandbox with the rules in ${relative('.', ruleset) || '.'}/`
    : 'the sandbox';
}

/** A dry run has no targets. */
export async function describeSite(policies: string[], targets: Target[]): Promise<Site> {
  const { address, ruleset } = readSettings();
  const [target] = targets;
  const unchecked = targets.flatMap(({ doors, sandbox }) => [
    ...Object.entries(doors).flatMap(([door, found]) =>
      'unchecked' in found
        ? `${door === 'git' ? 'git://' : door} was not checked, as ${found.unchecked}.`
        : [],
    ),
    ...(sandbox
      ? [
          'The live server was not tried: it may have other rules, repositories or doors.',
          ...sandbox.warnings,
        ]
      : []),
  ]);
  const isGitolite = target?.settings.server === 'gitolite';
  const server = address
    ? `The live server (${isGitolite ? 'Gitolite' : 'Gitano'})`
    : `A sandbox: a private copy of the site, on ${isGitolite ? 'Gitolite' : 'a stand-in for Gitano'}`;
  const common = {
    isLive: Boolean(address),
    server: target ? server : 'Nothing: this is a dry run',
    unchecked: [...new Set(unchecked)],
  };
  const unknown = (): string => 'Commit not known';
  if (address)
    return {
      ...common,
      name: [address.host, address.port].filter(Boolean).join(':'),
      rules: await liveCommit(target).catch(unknown),
    };
  if (ruleset)
    return { ...common, name: nameOf(ruleset), rules: await commitOf(ruleset).catch(unknown) };
  const { version } = JSON.parse(readFileSync(PACKAGE, 'utf8')) as { version: string };
  return {
    ...common,
    name: `the example site (${policies.join(', ')})`,
    rules: `As they come with gitano-acl ${version}`,
  };
}

function nameOf(ruleset: string): string {
  const path = relative('.', ruleset);
  return path === '' || path.startsWith('..')
    ? basename(ruleset)
    : join(basename(process.cwd()), path);
}

async function commitOf(ruleset: string): Promise<string> {
  const status = [
    '--no-optional-locks',
    '-c',
    'core.fsmonitor=',
    'status',
    '--porcelain=v2',
    '--branch',
    '--ignored',
  ];
  const { stdout } = await tryGit(new Session(readSettings().timeout), ruleset, [
    ...status,
    '--',
    ...RULE_PATHS,
  ]);
  const [, commit] = /^# branch\.oid (\w{12})/m.exec(stdout) ?? [];
  if (!commit) return 'Not in a commit';
  return `Commit ${commit}${/^[^#\n]/m.test(stdout) ? ', with changes that are not committed' : ''}`;
}

async function liveCommit(target: Target | undefined): Promise<string> {
  if (!target) throw new Error('A dry run asks no server.');
  const { adminRepository } = target.server;
  const { refs } = await readRefs(target.server, adminOf(target), adminRepository);
  const heads = ['master', 'main'].flatMap((branch) => {
    const commit = refs.get(`refs/heads/${branch}`);
    return commit ? `${commit.slice(0, 12)} on ${branch}` : [];
  });
  if (heads.length === 0) throw new Error(`${adminRepository} shows no branch.`);
  return `Commit ${heads.join(' or ')} of ${adminRepository}`;
}
