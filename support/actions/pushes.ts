// Pushing from a person's clone.
import type { Refs } from '../clients/refs';
import { Broken } from '../errors';
import type { AclWorld, Result } from '../world';
import { pushOverSsh } from './checked-push';
import { cloneOf } from './doors';
import { fullRef } from './ref-updates';

export async function pushBranch(
  world: AclWorld,
  who: string,
  branch: string,
  name: string,
  withTags = false,
): Promise<Result> {
  const from = cloneOf(world, who, name);
  const local = await from.refs();
  const tags = withTags ? [...local.keys()].filter((ref) => ref.startsWith('refs/tags/')) : [];
  const refs = pick(local, [fullRef(world, 'branch', branch), ...tags], who);
  return pushOverSsh(world, who, { name, from, refs, about: withTags ? tags : undefined });
}

/** Pushes one branch or tag from a clone of `source`, to that repository or to another. */
export async function pushOne(
  world: AclWorld,
  who: string,
  ref: string,
  source: string,
  name = source,
): Promise<Result> {
  const from = cloneOf(world, who, source);
  return pushOverSsh(world, who, { name, from, refs: pick(await from.refs(), [ref], who) });
}

function pick(local: Refs, wanted: string[], who: string): Refs {
  const missing = wanted.find((ref) => !local.has(ref));
  if (missing)
    throw new Broken(
      `${who}'s clone has no ${missing}, so git would refuse the push by itself. Make it in an earlier step.`,
    );
  return new Map([...local].filter(([ref]) => wanted.includes(ref)));
}
