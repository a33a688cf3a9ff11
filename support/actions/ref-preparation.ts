// How the admin puts a ref where an attempt needs it.
import type { Objects } from '../clients/objects';
import { read } from '../clients/remote';
import { needed } from '../scenario/attempt';
import { ADMIN } from '../scenario/people';
import type { AclWorld } from '../world';
import { pushOverSsh } from './checked-push';
import { create, remove } from './lifecycle';
import { overSsh, refsOf } from './ssh-door';

/** With no `id`, deletes the ref. */
export async function prepareRef(
  world: AclWorld,
  objects: Objects,
  name: string,
  ref: string,
  id?: string,
): Promise<void> {
  const answer = await pushOverSsh(world, ADMIN, {
    name,
    from: objects.clone,
    refs: new Map([[ref, id]]),
    force: true,
    isPreparation: true,
  });
  if (!id && answer.said.includes('deletion of the current branch prohibited'))
    return recreateWithout(world, objects, name, ref);
  needed(answer, `prepare ${ref} in ${name}`);
}

/** git lets nobody delete the current branch. */
async function recreateWithout(
  world: AclWorld,
  { clone }: Objects,
  name: string,
  ref: string,
): Promise<void> {
  const refs = await refsOf(world, name);
  const fetched = await overSsh(world, { who: ADMIN, name }, (remote) =>
    read(remote, 'upload-pack', clone.directory, [
      'fetch',
      '--quiet',
      '--no-tags',
      remote.url,
      ...refs.keys(),
    ]),
  );
  needed(fetched, `fetch ${name}`);
  const creator = world.ruleReader.creatorOf(world.ledger.own('repository', name));
  needed(
    await remove(world, ADMIN, 'repository', name),
    `remove ${name}, to make it anew without ${ref}`,
  );
  needed(await create(world, creator, 'repository', name), `create ${name} anew`);
  refs.delete(ref);
  if (refs.size > 0)
    needed(
      await pushOverSsh(world, ADMIN, { name, from: clone, refs, force: true }),
      `refill ${name}`,
    );
}
