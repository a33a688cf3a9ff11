// Pushing from a person's clone.

import type { Refs } from '../clients/refs';
import { Broken } from '../errors';
import type { Actor } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import { checkRefName } from '../scenario/names';
import type { AclWorld } from '../world';
import { pushOverSsh } from './checked-push';
import { cloneOf } from './doors';

const PREFIXES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/' };

/** A branch or tag by its real name, in full. One that begins with `refs/` is taken in full, as git takes it. */
export function fullRef(world: AclWorld, type: 'branch' | 'tag', name: string): string {
  checkRefName(name);
  const prefix = PREFIXES[type] ?? '';
  if (!name.startsWith('refs/')) return prefix + world.names.ref(name);
  if (name.startsWith(prefix)) return world.names.ref(name);
  throw new Broken(
    `${name} is not the full name of a ${type}, which begins with ${prefix}. Write "branch x", "tag x" or "ref refs/x/y".`,
  );
}

export async function pushBranch(
  world: AclWorld,
  actor: Actor,
  branch: string,
  name: string,
  withTags = false,
): Promise<Result> {
  const { who } = actor;
  const from = cloneOf(world, who, name);
  const local = from.refs();
  const tags = withTags ? [...local.keys()].filter((ref) => ref.startsWith('refs/tags/')) : [];
  const refs = pick(local, [fullRef(world, 'branch', branch), ...tags], who);
  return pushOverSsh(world, actor, { name, from, refs, about: withTags ? tags : undefined });
}

/** Pushes one branch or tag from a clone of `source`, to that repository or to another. */
export async function pushOne(
  world: AclWorld,
  actor: Actor,
  ref: string,
  source: string,
  name = source,
): Promise<Result> {
  const from = cloneOf(world, actor.who, source);
  return pushOverSsh(world, actor, {
    name,
    from,
    refs: pick(from.refs(), [world.names.ref(ref)], actor.who),
  });
}

function pick(local: Refs, wanted: string[], who: string): Refs {
  const missing = wanted.find((ref) => !local.has(ref));
  if (missing)
    throw new Broken(
      `${who}'s clone has no ${missing}, so git would refuse the push by itself. Make it in an earlier step.`,
    );
  return new Map([...local].filter(([ref]) => wanted.includes(ref)));
}
