// One push that needs no clone: one move of one ref in one way, in a scene that the admin sets.
import { PLAIN_FILE, PLAIN_WAY, type Action } from '../../lib/model/question';
import type { Refs } from '../clients/refs';
import { ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { pushTo } from './checked-push';
import { through } from './doors';
import { isServers, RefScene } from './ref-preparation';
import { build, collide } from './workbench';

/** A new repository's current branch, which git lets nobody delete. */
const CURRENT = 'refs/heads/master';

/**
 * A ref that a step names stays as the admin prepared it. One that only stands for its kind is put
 * back after a refusal, and so are the refs that were in its way.
 */
export function tryMove(
  world: AclWorld,
  who: string,
  name: string,
  action: Action,
): Promise<Result> {
  // Lending a key is a commit to gitano-admin, so it comes before the scene is set.
  const withKey = { words: '', keyTag: action.way?.keyTag };
  return world.people.loggingIn(who, withKey, () => setAndPush(world, who, name, action));
}

async function setAndPush(
  world: AclWorld,
  who: string,
  name: string,
  action: Action,
): Promise<Result> {
  const move = action.name === 'merge' ? 'fast-forward' : action.name;
  const { kind, door = 'ssh', way = PLAIN_WAY } = action;
  const scene = await RefScene.of(world, name);
  const ref = freeRef(world, action, scene.refs) ?? action.ref ?? '';
  for (const other of kind ? [...scene.refs.keys()] : [])
    if (collide(ref, other)) await scene.remove(other);
  if (move === 'create' && scene.refs.has(ref)) await scene.remove(ref, kind !== undefined);
  let old = await scene.fetch(ref);
  if (move !== 'create') old ??= await scene.fill(ref, { change: [PLAIN_FILE] });
  if (!kind) scene.keep();
  // The server's own files stay. Elsewhere the ref holds just what the way says.
  const keepsFiles = isServers(world, name, ref);
  const { change = [], ...object } = way.from ?? {};
  if (way.from && old && (!keepsFiles || change.length > 0 || Object.keys(object).length > 0))
    // It is a child of what is there, since some sites let nobody rewind.
    old = await scene.fill(ref, way.from, { start: keepsFiles ? old : undefined, parent: old });
  const start = way.from?.type ? undefined : old;
  const parent = move === 'fast-forward' ? old : undefined;
  const id =
    move === 'delete'
      ? undefined
      : await build(
          scene.objects,
          ref,
          action.name === 'merge' ? { ...way.to, merge: true } : (way.to ?? {}),
          { start, parent },
        );

  const visit = { who, name, door: door as 'ssh', service: 'receive-pack' } as const;
  const result = await world.people.loggingIn(who, { words: '', as: way.as }, () =>
    through(world, visit, (remote) =>
      pushTo(world, door === 'ssh' ? who : ANONYMOUS, remote, {
        name,
        from: scene.objects.clone,
        refs: new Map([[ref, id]]),
        force: true,
        earlier: door === 'ssh' ? undefined : scene.refs,
        standing: new Map([[ref, old]]),
      }),
    ),
  );
  if (result.outcome !== 'allowed') await scene.restore();
  const what = { create: 'to', delete: 'deleting' }[move] ?? `as a ${move} of`;
  const words = [kind && `${what} ${ref}`, way.words, result.way].filter(Boolean);
  return { ...result, way: words.join(', ') || undefined };
}

/** A ref of the action's kind that does not exist, and is in the way of none that does. */
export function freeRef(world: AclWorld, { kind }: Action, refs: Refs): string | undefined {
  if (!kind) return undefined;
  const taken = [...refs.keys(), ...(world.target.sandbox ? [] : [CURRENT])];
  const isFree = (ref: string): boolean => !taken.some((one) => one === ref || collide(one, ref));
  if (isFree(kind.example)) return kind.example;
  for (const ref of kind.others()) if (isFree(ref)) return ref;
  return undefined;
}
