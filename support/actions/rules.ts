// Editing a repository's own rules, and on a throwaway sandbox the site's.

import { ADMIN_REF, MAIN_RULES } from '../../lib/gitano/vocabulary';
import { MASTER } from '../../lib/model/git-names';
import { checkedPath } from '../clients/clone';
import { Broken, quoting, Unchecked } from '../errors';
import type { Actor } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import { ADMIN_REPOSITORY_WORD } from '../scenario/names';
import type { AclWorld } from '../world';
import { pushOverSsh } from './checked-push';
import { fetchAsAdmin, refsOf, stateOf } from './ssh-door';
import { workbench } from './workbench';

export function pushRules(
  world: AclWorld,
  actor: Actor,
  name: string,
  rules: string,
): Promise<Result> {
  return pushAdminFile(world, actor, name, MAIN_RULES, rules);
}

export async function pushAdminFile(
  world: AclWorld,
  actor: Actor,
  name: string,
  path: string,
  text: string,
): Promise<Result> {
  if (!(await refsOf(world, name)).has(ADMIN_REF))
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  return edit(world, actor, name, ADMIN_REF, path, () => `${world.names.text(text)}\n`);
}

/** Puts rules ahead of all the site's others. */
export function prependSiteRules(world: AclWorld, actor: Actor, rules: string): Promise<Result> {
  const prepend = (old: string): string => `${world.names.text(rules)}\n${old}`;
  return edit(world, actor, ADMIN_REPOSITORY_WORD, MASTER, 'rules/core.lace', prepend);
}

export async function installSiteHook(
  world: AclWorld,
  actor: Actor,
  hook: string,
  source: string,
): Promise<Result> {
  const path = `global-hooks/${hook}.lua`;
  const result = await edit(world, actor, ADMIN_REPOSITORY_WORD, MASTER, path, () => `${source}\n`);
  if (result.said.includes(`does not run ${path}`))
    throw new Broken(quoting(`There is no ${hook} hook:`, result.said));
  return result;
}

/** The admin fetches, so that the attempt is about the push even for someone who cannot read. */
async function edit(
  world: AclWorld,
  actor: Actor,
  name: string,
  ref: string,
  given: string,
  change: (old: string) => string,
): Promise<Result> {
  world.ledger.own('repository', name);
  const path = checkedPath(given);
  const { refs, format } = await stateOf(world, name);
  const objects = workbench(world, format);
  const id = refs.get(ref) ?? '';
  if (!objects.has(id)) await fetchAsAdmin(world, objects.clone, name, ref);
  const { commit, files } = await objects.open(objects.has(id) ? id : objects.fetched());
  const old = (await objects.texts(commit)).get(path) ?? '';
  files.set(path, { mode: '100644', id: objects.blob(change(old)) });
  const moved = new Map([[ref, objects.commit(files, [commit])]]);
  return pushOverSsh(world, actor, { name, from: objects.clone, refs: moved });
}
