// Pushes that need no clone: each sets its own scene, and tries one move of one ref in every ordinary way.
import { randomUUID } from 'node:crypto';
import { push } from '../clients/remote';
import { Broken } from '../errors';
import { userName } from '../scenario/names';
import { ANONYMOUS } from '../scenario/people';
import { otherWays, PLAIN_WAY, type Move, type Way } from '../site-rules/ways';
import type { AclWorld, Result } from '../world';
import { pushTo } from './checked-push';
import { through, type GitDoor } from './doors';
import { prepareRef } from './ref-preparation';
import { askAbout } from './site-users';
import { fetchAsAdmin, stateOf } from './ssh-door';
import { build, workbench } from './workbench';

const PREFIXES: Record<string, string> = { branch: 'refs/heads/', tag: 'refs/tags/', ref: 'refs/' };

/** A name that begins with `refs/` is taken in full, as git takes it. */
export function fullRef(world: AclWorld, type: string, name: string): string {
  const prefix = PREFIXES[type] ?? '';
  if (type !== 'ref' && !name.startsWith('refs/')) return prefix + world.names.ref(name);
  if (name.startsWith(prefix)) return world.names.ref(name);
  throw new Broken(
    `${name} is not the full name of a ${type}, which begins with ${prefix}. Write "branch x", "tag x" or "ref refs/x/y".`,
  );
}

/** The admin first creates a ref that is to be moved, or deletes one that is to be created. */
export async function moveRef(
  world: AclWorld,
  who: string,
  move: Move,
  ref: string,
  name: string,
  door: GitDoor = 'ssh',
): Promise<Result> {
  if (door === 'ssh' && world.people.isOutOfReach(who)) return askAboutRefs(world, who, name);
  const repository = world.ledger.own('repository', name);
  const { refs, format } = await stateOf(world, name);
  const objects = await workbench(world, format);
  const place = (id?: string): Promise<void> => prepareRef(world, objects, name, ref, id);
  let base = refs.get(ref);
  if (base && move === 'create') await place((base = undefined));
  else if (!base && move !== 'create')
    await place((base = await build(objects, ref, PLAIN_WAY.to)));
  else if (base && !objects.has(base)) await fetchAsAdmin(world, objects.clone, name, ref);

  async function attempt({ words, from, to }: Way): Promise<Result> {
    const old = from ? await build(objects, ref, from, move === 'delete' ? undefined : base) : base;
    if (from) await place(old);
    const id =
      move === 'delete'
        ? undefined
        : await build(objects, ref, to, from?.type ? base : old, move === 'fast-forward');
    const result = await through(
      world,
      { who, door, name, service: 'receive-pack' },
      async (remote) => {
        const earlier = door === 'ssh' ? undefined : (await stateOf(world, name)).refs;
        const pusher = door === 'ssh' ? who : ANONYMOUS;
        return pushTo(world, pusher, remote, {
          name,
          from: objects.clone,
          refs: new Map([[ref, id]]),
          force: true,
          earlier,
          standing: new Map([[ref, old]]),
        });
      },
    );
    if (from && result.outcome !== 'allowed') await place(base);
    return { way: words || undefined, ...result };
  }

  return firstAllowed(
    () => attempt(PLAIN_WAY),
    async () =>
      otherWays(
        move,
        ref,
        await world.ruleReader.named(door === 'ssh' ? who : ANONYMOUS, repository),
      ).map((way) => () => attempt(way)),
  );
}

/** Any push at all: to a branch under one's own name, to the usual refs, or to one that the rules name. */
export function pushAnything(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor,
): Promise<Result> {
  const pusher = door === 'ssh' ? who : ANONYMOUS;
  const tries = (ref: string, move: Move) => async (): Promise<Result> => {
    const result = await moveRef(world, who, move, ref, name, door);
    return { ...result, way: [`to ${ref}`, result.way].filter(Boolean).join(', ') };
  };
  return firstAllowed(
    tries(fullRef(world, 'branch', `${userName(pusher)}/${randomUUID().slice(0, 8)}`), 'create'),
    async () => {
      const { refs: named } = await world.ruleReader.named(
        pusher,
        world.ledger.own('repository', name),
      );
      const { refs: present } = await stateOf(world, name);
      return [
        ...new Set(['refs/heads/master', 'refs/heads/main', 'refs/tags/v1', ...named]),
      ].flatMap((ref) => [
        ...(present.has(ref) ? [] : [tries(ref, 'create')]),
        tries(ref, 'fast-forward'),
      ]);
    },
  );
}

/** A dry run. The server checks write access, and is sent nothing, so any repository is safe to ask about. */
export async function startPush(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor = 'ssh',
): Promise<Result> {
  if (door === 'ssh' && world.people.isOutOfReach(who)) return askAbout(world, who, name, 'write');
  const isGone = world.ledger.stateOf('repository', name) === 'gone';
  const objects = await workbench(world, isGone ? 'sha1' : (await stateOf(world, name)).format);
  const refspec = `${objects.commit(new Map())}:refs/heads/gitano-acl-${randomUUID()}`;
  return through(world, { who, door, name, service: 'receive-pack' }, (remote) =>
    push(world.server, remote, objects.clone.directory, ['--dry-run', refspec]),
  );
}

/** A way that was turned away for what it held leaves the whole action without a verdict. */
async function firstAllowed(
  plain: () => Promise<Result>,
  others: () => Promise<(() => Promise<Result>)[]>,
): Promise<Result> {
  let kept = await plain();
  // If the server never looked at the ref, no other way can differ.
  if (kept.outcome === 'allowed' || !kept.reachedRef) return kept;
  for (const other of await others()) {
    const result = await other();
    if (result.outcome === 'allowed') return result;
    if (kept.outcome === 'refused' && result.outcome !== 'refused') kept = result;
  }
  return kept;
}

/** Someone who cannot start a push moves no ref. Of anyone else, a live server does not say. */
async function askAboutRefs(world: AclWorld, who: string, name: string): Promise<Result> {
  const result = await askAbout(world, who, name, 'write');
  if (result.outcome !== 'allowed') return result;
  throw new Broken(
    `${who} can start a push to ${name}, and a live server does not say which refs a real user may move. Tag the scenario @sandbox to act as them.`,
  );
}
