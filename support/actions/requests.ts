// How each request of lib/model/action.ts is sent. Every sender reads its effect back, where it can.

import { randomUUID } from 'node:crypto';
import { PLAIN_FILE, type Action, type Move, type Request } from '../../lib/model/action';
import { MASTER } from '../../lib/model/git-names';
import { uniqueSuffix } from '../cleanup/suffix';
import type { Actor } from '../scenario/actor';
import type { Result } from '../scenario/attempt';
import { userName } from '../scenario/names';
import type { AclWorld } from '../world';
import { actAs, addKey, changeDetail, logIn, removeKey, setPassword } from './accounts';
import { clone, startPush } from './doors';
import { command } from './gitano-commands';
import { describeGroup, setMembership, setSubgroup, showGroup } from './groups';
import { create, list, remove, rename } from './lifecycle';
import { pointRef, pushGraft, pushMove, type RefMove } from './moves';
import { browse } from './public/browse';
import { createFor, fork, purge, restore, see, set, showSettings } from './repositories';
import { setRole } from './roles';
import { askInstead } from './site-users';

/** A request with its repository. All names are as steps write them. */
export type Sending = (Exclude<Request, { name: Move }> | RefMove) & { repository: string };

type Sender<Name> = (
  world: AclWorld,
  actor: Actor,
  request: Sending & { name: Name },
) => Promise<Result>;

const move = (
  world: AclWorld,
  actor: Actor,
  request: RefMove & { repository: string },
): Promise<Result> => pushMove(world, actor, request.repository, request);

const SENDERS: { [Name in Request['name']]: Sender<Name> } = {
  read: (world, actor, { repository }) =>
    actor.login.door === 'cgit'
      ? browse(world, actor, repository)
      : clone(world, actor, repository, ...(actor.isSample ? ['--depth=1', '--no-checkout'] : [])),
  see: (world, actor, { repository }) => see(world, actor, repository),
  'start-push': (world, actor, { repository }) => startPush(world, actor, repository),
  create: move,
  'fast-forward': move,
  'force-push': move,
  delete: move,
  'point-ref': (world, actor, { repository, ref, at }) =>
    pointRef(world, actor, repository, ref, at),

  'create-repository': (world, actor, { repository, owner }) =>
    owner
      ? createFor(world, actor, repository, owner)
      : create(world, actor, 'repository', repository),
  'remove-repository': (world, actor, { repository }) =>
    remove(world, actor, 'repository', repository),
  'rename-repository': (world, actor, { repository, to }) =>
    rename(world, actor, 'repository', repository, to),
  fork: (world, actor, { repository, to }) => fork(world, actor, repository, to),
  restore: (world, actor, { repository, to }) => restore(world, actor, repository, to),
  purge: (world, actor, { repository }) => purge(world, actor, repository),
  'list-graveyard': (world, actor) => command(world, actor, ['graveyard', 'list']),
  'read-settings': (world, actor, { repository }) => showSettings(world, actor, repository),
  configure: (world, actor, { repository, key, value }) =>
    set(world, actor, repository, key, value),
  unset: (world, actor, { repository, key }) => set(world, actor, repository, key),
  'give-role': (world, actor, request) => setRole(world, actor, request, true),
  'take-role': (world, actor, request) => setRole(world, actor, request, false),

  'log-in': logIn,
  'act-as': (world, actor, { user }) => actAs(world, actor, user),
  'add-key': (world, actor, { user }) => addKey(world, actor, user),
  'remove-key': (world, actor, { user }) => removeKey(world, actor, user),
  'set-password': (world, actor, { user }) => setPassword(world, actor, user),
  'list-users': (world, actor) => list(world, actor, 'user'),
  'create-user': (world, actor, { user }) => create(world, actor, 'user', user),
  'remove-user': (world, actor, { user }) => remove(world, actor, 'user', user),
  'rename-user': (world, actor, { user, to }) => rename(world, actor, 'user', user, to),
  'change-email': (world, actor, { user }) => changeDetail(world, actor, 'email', user),
  'change-name': (world, actor, { user }) => changeDetail(world, actor, 'name', user),

  'list-groups': (world, actor) => list(world, actor, 'group'),
  'create-group': (world, actor, { group }) => create(world, actor, 'group', group),
  'remove-group': (world, actor, { group }) => remove(world, actor, 'group', group),
  'rename-group': (world, actor, { group, to }) => rename(world, actor, 'group', group, to),
  'show-group': (world, actor, { group }) => showGroup(world, actor, group),
  'describe-group': (world, actor, { group }) => describeGroup(world, actor, group),
  'add-user-to-group': (world, actor, { member, group }) =>
    setMembership(world, actor, 'join', member, group),
  'remove-user-from-group': (world, actor, { member, group }) =>
    setMembership(world, actor, 'leave', member, group),
  'add-group-to-group': (world, actor, { member, group }) =>
    setSubgroup(world, actor, 'addgroup', member, group),
  'remove-group-from-group': (world, actor, { member, group }) =>
    setSubgroup(world, actor, 'delgroup', member, group),
};

/** `next` is the request that will follow it, in a chain. */
export async function sendRequest(
  world: AclWorld,
  actor: Actor,
  request: Sending,
  next?: Sending,
): Promise<Result> {
  const { repository } = request;
  const isAskedAbout = actor.login.door === 'ssh' && world.people.isOutOfReach(actor.who);
  const told = isAskedAbout && (await askInstead(world, actor.who, repository, request));
  if (told) return told;
  if ('contents' in request && request.contents.isGraft && next && 'contents' in next)
    return pushGraft(world, actor, repository, request, next);
  return (SENDERS[request.name] as Sender<Request['name']>)(world, actor, request);
}

/** The everyday request for an effect, which takes no look at the rules. */
export function plainRequest(action: Action, repository: string, who: string): Sending {
  const { ref = MASTER, path = PLAIN_FILE } = action as { ref?: string; path?: string };
  const moving = (name: Move, contents: RefMove['contents'], on = ref): Sending => ({
    name,
    ref: on,
    contents,
    repository,
  });
  const changed = { changed: [path] };
  switch (action.name) {
    case 'create':
    case 'fast-forward':
    case 'force-push':
    case 'delete':
      return moving(action.name, action.isPlain ? { added: [`${uniqueSuffix()}.txt`] } : changed);
    case 'push':
      if (action.ref) return moving('fast-forward', changed);
      return moving('create', changed, `refs/heads/${userName(who)}/${randomUUID().slice(0, 8)}`);
    case 'merge':
      return moving('fast-forward', { ...changed, isMerge: true });
    case 'rewrite':
      return moving('force-push', changed);
    case 'change-file':
    case 'edit-file':
      return moving('fast-forward', changed);
    case 'configure':
      return { key: 'project.description', value: `Test ${uniqueSuffix()}`, ...action, repository };
    case 'fork':
      return { to: `${repository}-fork`, ...action, repository };
    case 'restore':
      return { to: repository, ...action, repository };
    default:
      return { ...action, repository } as Sending;
  }
}
