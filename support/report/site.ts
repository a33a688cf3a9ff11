// Says which site a run tests, and what it leaves unchecked.
import { basename, join, relative } from 'node:path';
import { readSettings } from '../run/settings';
import type { Target } from '../run/target';
import type { Site } from './results';
import { UNKNOWN } from './rules-version';

const NOT_LIVE = 'The live server was not tried: it may have other rules, repositories or doors.';

export function where(): string {
  const { address, ruleset } = readSettings();
  if (address) return `the live server ${address.host}`;
  if (!ruleset) return 'the sandbox';
  const path = relative('.', ruleset);
  return `the sandbox with the rules in ${path ? `${path}/` : 'this folder'}`;
}

/** A dry run has no targets. */
export function describeSite(targets: Target[]): Site {
  const unchecked = targets.flatMap(({ doors, sandbox }) => [
    ...Object.entries(doors).flatMap(([door, found]) =>
      'unchecked' in found
        ? `${door === 'git' ? 'git://' : door} was not checked, as ${found.unchecked}.`
        : [],
    ),
    ...(sandbox ? [NOT_LIVE, ...sandbox.warnings] : []),
  ]);
  return {
    name: siteName(),
    isLive: readSettings().address !== undefined,
    server: targets[0] ? serverOf(targets[0]) : 'Nothing: this is a dry run',
    rules: UNKNOWN,
    unchecked: [...new Set(unchecked)],
  };
}

function siteName(): string {
  const { address, ruleset } = readSettings();
  if (address) return [address.host, address.port].filter(Boolean).join(':');
  if (!ruleset) return 'the example site';
  const path = relative('.', ruleset);
  return path.startsWith('..') ? basename(ruleset) : join(basename(process.cwd()), path);
}

function serverOf({ settings, sandbox }: Target): string {
  const isGitolite = settings.server === 'gitolite';
  return sandbox
    ? `A sandbox: a private copy, on ${isGitolite ? 'Gitolite' : 'a stand-in for Gitano'}`
    : `The live server (${isGitolite ? 'Gitolite' : 'Gitano'})`;
}
