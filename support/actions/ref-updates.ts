// Pushes that need no clone: each sets its own scene, and so tries exactly one operation on one ref.
import { randomUUID } from 'node:crypto';
import { needed } from '../scenario/attempt';
import { Clone } from '../clients/clone';
import { push } from '../clients/remote';
import { ADMIN } from '../scenario/people';
import { perScenario, type AclWorld, type Result } from '../world';
import { through, type GitDoor } from './doors';
import { pushTo } from './checked-push';
import { fetchAsAdmin, refsOf } from './ssh-door';

export type Move = 'create' | 'fast-forward' | 'force-push' | 'delete';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';
const PREFIXES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/' };

const benchOf = perScenario((world) => Clone.init(world.folder(), world.session));
const madeHere = perScenario(() => new Set<string>());

export function fullRef(world: AclWorld, type: string, name: string): string {
  return (PREFIXES[type] ?? '') + world.names.ref(name);
}

/** The admin first creates a ref that is to be moved, or deletes one that is to be created. */
export async function probe(
  world: AclWorld,
  who: string,
  move: Move,
  ref: string,
  name: string,
  door?: GitDoor,
): Promise<Result> {
  world.ledger.own('repository', name);
  const [from, current] = await Promise.all([benchOf(world), refsOf(world, name)]);
  const send = (by: string, id: string | undefined, via: GitDoor = 'ssh'): Promise<Result> =>
    through(world, { who: by, door: via, name }, async (remote) => {
      const earlier = via === 'ssh' ? undefined : await refsOf(world, name);
      return pushTo(world, remote, {
        name,
        from,
        refs: new Map([[ref, id]]),
        force: true,
        earlier,
      });
    });
  let base = current.get(ref);
  if ((base === undefined) !== (move === 'create')) {
    base = base ? undefined : await commit(world, EMPTY_TREE);
    needed(await send(ADMIN, base), `prepare ${ref} in ${name}`);
  }
  if (!base || move === 'delete')
    return send(who, base ? undefined : await commit(world, EMPTY_TREE), door);
  if (!madeHere(world).has(base)) await fetchAsAdmin(world, from, name, ref);
  // The files stay as they are, so that an admin ref stays valid.
  const parent = move === 'fast-forward' ? ['-p', `${base}^{commit}`] : [];
  return send(who, await commit(world, `${base}^{tree}`, parent), door);
}

/** A dry run. The server checks write access, and is sent nothing, so any repository is safe to ask about. */
export function startPush(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor = 'ssh',
): Promise<Result> {
  return through(world, { who, door, name }, async (remote) => {
    const refspec = `${await commit(world, EMPTY_TREE)}:refs/heads/gitano-acl-${randomUUID()}`;
    return push(world.server, remote, (await benchOf(world)).directory, ['--dry-run', refspec]);
  });
}

async function commit(world: AclWorld, tree: string, parent: string[] = []): Promise<string> {
  const id = await (
    await benchOf(world)
  ).git('commit-tree', tree, ...parent, '-m', `A change, ${randomUUID()}`);
  madeHere(world).add(id);
  return id;
}
