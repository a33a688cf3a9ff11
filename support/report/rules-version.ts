// Which version of the rules a run tests.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readRefs } from '../clients/refs';
import { headCommit } from '../run/head-commit';
import { readSettings } from '../run/settings';
import { adminOf, type Target } from '../run/target';
import { openCheckout } from '../servers';

export const UNKNOWN = 'Commit not known';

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

async function ofCheckout(folder: string): Promise<string> {
  const checkout = openCheckout(folder);
  const head = await headCommit(folder, checkout);
  const name = head && `Commit ${head.commit.id.slice(0, 12)}`;
  if (name && !head.isEdited) return name;
  const state = name ? `${name}, with changes that are not committed` : 'Not in a commit';
  // It tells one uncommitted state from another.
  const checksum = createHash('sha1').update(JSON.stringify([...checkout.files]));
  return `${state} (checksum ${checksum.digest('hex').slice(0, 8)})`;
}
