// Editing a repository's own rules, and on a throwaway sandbox the site's.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_REF, MAIN_RULES } from '../../lace/gitano';
import { Clone } from '../clients/clone';
import { Broken, quoting, Unchecked } from '../errors';
import type { AclWorld, Result } from '../world';
import { pushOverSsh } from './checked-push';
import { fetchAsAdmin, refsOf, stateOf } from './ssh-door';

export function pushRules(
  world: AclWorld,
  who: string,
  name: string,
  rules: string,
): Promise<Result> {
  return pushAdminFile(world, who, name, MAIN_RULES, rules);
}

export async function pushAdminFile(
  world: AclWorld,
  who: string,
  name: string,
  path: string,
  text: string,
): Promise<Result> {
  if (!(await refsOf(world, name)).has(ADMIN_REF))
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  return edit(world, who, name, ADMIN_REF, (clone) =>
    clone.write(path, `${world.names.text(text)}\n`),
  );
}

/** Puts rules ahead of all the site's others. */
export function prependSiteRules(world: AclWorld, who: string, rules: string): Promise<Result> {
  const core = 'rules/core.lace';
  return edit(world, who, 'gitano-admin', 'refs/heads/master', (clone) => {
    clone.write(
      core,
      `${world.names.text(rules)}\n${readFileSync(join(clone.directory, core), 'utf8')}`,
    );
  });
}

export async function installSiteHook(
  world: AclWorld,
  who: string,
  hook: string,
  source: string,
): Promise<Result> {
  const path = `global-hooks/${hook}.lua`;
  const result = await edit(world, who, 'gitano-admin', 'refs/heads/master', (clone) =>
    clone.write(path, `${source}\n`),
  );
  if (result.said.includes(`does not run ${path}`))
    throw new Broken(quoting(`There is no ${hook} hook:`, result.said));
  return result;
}

/** The admin fetches, so that the attempt is about the push even for someone who cannot read. */
async function edit(
  world: AclWorld,
  who: string,
  name: string,
  ref: string,
  change: (clone: Clone) => void,
): Promise<Result> {
  world.ledger.own('repository', name);
  const from = await Clone.init(world.folder(), world.session, (await stateOf(world, name)).format);
  await fetchAsAdmin(world, from, name, ref);
  await from.git('checkout', 'FETCH_HEAD');
  change(from);
  const id = await from.commit('Change the rules');
  return pushOverSsh(world, who, { name, from, refs: new Map([[ref, id]]) });
}
