// Says which site a run tests, and what it leaves unchecked.

import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { unique } from '../../lib/model/lists';
import { isShipped } from '../run/policies';
import { readSettings } from '../run/settings';
import { notChecked, type Target } from '../run/target';
import { kindOfCheckout } from '../servers';
import type { Site } from './results';
import { UNKNOWN } from './rules-version';

const NOT_WRITTEN =
  'Nothing was created or pushed. What needs that was skipped, or only worked out from the rules.';
const SITE_NAME = /^site_name\s+"(.+)"\s*$/m;
/** The host of a remote that is the server's own admin repository, and not a copy on some forge. */
const ADMIN_REMOTE =
  /^\s*url = (?:\w+:\/\/)?(?:[^@/\s]+@)?([\w.-]+)(?::\d+\/|[:/])git(?:ano|olite)-admin(?:\.git)?\/?\s*$/m;

export function where(): string {
  const { address, ruleset } = readSettings();
  if (address) return `the live server ${address.host}`;
  if (!ruleset) return 'the sandbox';
  const path = relative('.', ruleset);
  return `the sandbox with the rules in ${path ? `${path}/` : 'this folder'}`;
}

/** A dry run has no targets. */
export function describeSite(targets: Target[]): Site {
  const { siteName, policy, address, ruleset, readOnly } = readSettings();
  const host = address && [address.host, address.port].filter(Boolean).join(':');
  const isReadOnly = host !== undefined && readOnly;
  const unchecked = targets.flatMap(({ doors, limit }) => [
    ...Object.entries(doors).flatMap(([door, found]) =>
      'unchecked' in found ? `${notChecked(door, found.unchecked)}.` : [],
    ),
    limit,
  ]);
  return {
    name: siteName ?? host ?? (ruleset ? nameOfCheckout(ruleset, policy) : 'The sample site'),
    isLive: host !== undefined,
    isReadOnly,
    server: serverOf(targets[0], host) + (isReadOnly ? ', read-only' : ''),
    rules: UNKNOWN,
    unchecked: unique([...(isReadOnly ? [NOT_WRITTEN] : []), ...unchecked]),
    warnings: unique(targets.flatMap(({ warnings }) => warnings)),
  };
}

/** A policy that is not a shipped one is named after its site. */
export function nameOfCheckout(folder: string, policy?: string): string {
  const find = (pattern: RegExp, path: string): string | undefined =>
    existsSync(join(folder, path))
      ? pattern.exec(readFileSync(join(folder, path), 'utf8'))?.[1]?.replace(/\\(.)/g, '$1')
      : undefined;
  return (
    find(SITE_NAME, 'site.conf') ??
    find(ADMIN_REMOTE, '.git/config') ??
    (policy && !isShipped(policy) ? policy : `A ${kindOfCheckout(folder)?.title ?? 'git'} site`)
  );
}

function serverOf(target: Target | undefined, host: string | undefined): string {
  if (!target) return 'Nothing: this is a dry run';
  return host
    ? `The live server ${host}, which runs ${target.kind.title}`
    : `A sandbox: a private copy of the site, run by ${target.kind.sandboxRuns}`;
}
