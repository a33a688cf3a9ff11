// Pushes that need no clone, by every route: each move, kind of ref and way that the step covers.
import { randomUUID } from 'node:crypto';
import { ADMIN_REF } from '../../lib/gitano/vocabulary';
import { fillIn, MOVES, type Action } from '../../lib/model/question';
import { push } from '../clients/remote';
import { Broken, ReadOnly, Unchecked } from '../errors';
import { doorOf } from '../gherkin/declaration';
import { userName } from '../scenario/names';
import { ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { through, type GitDoor } from './doors';
import { freeRef, tryMove } from './one-move';
import { keepsCurrentBranch } from './ref-preparation';
import { checkOtherRoutes, routesFor } from './routes/ask';
import { decide, type Route } from './routes/decide';
import { askAbout } from './site-users';
import { stateOf } from './ssh-door';
import { workbench } from './workbench';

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

/** A fast-forward that brings a merge commit, which Gitolite's M tells from others. */
export function pushMerge(
  world: AclWorld,
  who: string,
  type: string,
  ref: string,
  name: string,
): Promise<Result> {
  if (!world.target.kind.hasRoles)
    throw new Unchecked('they need a feature of Gitolite (@gitolite)');
  return pushAmong(world, who, name, [{ name: 'merge', ref: fullRef(world, type, ref) }]);
}

/** Any move of any ref. The everyday one makes a branch under one's own name. */
export async function pushAnything(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor,
): Promise<Result> {
  const pusher = userName(door === 'ssh' ? who : ANONYMOUS);
  const ref = fullRef(world, 'branch', `${pusher}/${randomUUID().slice(0, 8)}`);
  const moves = MOVES.map((move) => ({ name: move }));
  return pushAmong(world, who, name, moves, door, { name: 'create', ref });
}

/**
 * Allowed if any of these moves is, in any way. One with a `kind` stands for all the refs of that
 * kind, and one with no `ref` for all refs. `plain` is tried first for a "can".
 * The admin first creates a ref that is to be moved, or deletes one that is to be created.
 */
export async function pushAmong(
  world: AclWorld,
  who: string,
  name: string,
  moves: Action[],
  gitDoor: GitDoor = 'ssh',
  plain = moves[0] as Action,
): Promise<Result> {
  const door = doorOf(gitDoor);
  const pusher = door ? ANONYMOUS : who;
  const isAskedAbout = world.people.isOutOfReach(pusher);
  const repository = world.ledger[isAskedAbout ? 'known' : 'own']('repository', name);
  const real = world.ledger.stateOf('user', pusher) ? world.ledger.real('user', pusher) : pusher;
  const filled = (move: Action): Action => ({
    ...move,
    door,
    ref: move.ref && fillIn(move.ref, real),
  });

  let routes: Route[] = [];
  async function ask(): Promise<Route[]> {
    const [person, there] = await Promise.all([
      world.model.person(pusher),
      world.model.repository(repository),
    ]);
    const questions = moves.map((move) => ({ person, repository: there, action: filled(move) }));
    await world.ruleReader.checkAny(questions);
    const found = await Promise.all(questions.map((question) => routesFor(world, question)));
    return (routes = await possible(world, name, found.flat()));
  }

  async function attempt(action: Action): Promise<Result> {
    const result = await tryMove(world, who, name, action);
    // git refuses this before the rules are asked. That is a refusal if they would refuse it too.
    const isShut = routes.some((one) => one.action === action && !one.verdict.allowed);
    return isShut && action.kind && keepsCurrentBranch(result)
      ? { ...result, outcome: 'refused', decidedBy: "refused by git's receive.denyDeleteCurrent" }
      : result;
  }

  if (isAskedAbout) return checkOtherRoutes(who, await askAboutRefs(world, who, name), ask);
  if (world.people.isRevoked(pusher)) return attempt(filled(plain));
  return decide(world, { plain: () => attempt(filled(plain)), ask, attempt });
}

/** Puts last those that need a ref to be removed first, and leaves out what cannot be. */
async function possible(world: AclWorld, name: string, routes: Route[]): Promise<Route[]> {
  const { refs } = await stateOf(world, name);
  const isAwkward = ({ action }: Route): boolean =>
    action.name === 'create' && action.kind !== undefined && !freeRef(world, action, refs);
  // Gitano makes the admin ref anew when it is deleted.
  const awkward = routes.filter((one) => isAwkward(one) && one.action.ref !== ADMIN_REF);
  return [...routes.filter((one) => !isAwkward(one)), ...awkward].map(({ action, verdict }) => ({
    action,
    // The rules may allow what the web server never passes on.
    verdict: action.door && verdict.allowed ? { ...verdict, doubt: 'the door' } : verdict,
  }));
}

/** A dry run. The server checks write access, and is sent nothing, so any repository is safe to ask about. */
export async function startPush(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor = 'ssh',
): Promise<Result> {
  if (door === 'ssh' && world.people.isOutOfReach(who)) return askAbout(world, who, name, 'write');
  const state = world.ledger.stateOf('repository', name);
  // The administrator need not be able to read one of the site's. With the wrong format, git fails.
  const seen =
    state === 'gone'
      ? undefined
      : await stateOf(world, name).catch((error: unknown) => {
          if (state !== 'site' || error instanceof Broken) throw error;
        });
  const objects = await workbench(world, seen?.format ?? 'sha1');
  const refspec = `${objects.commit(new Map())}:refs/heads/gitano-acl-${randomUUID()}`;
  return through(world, { who, door, name, service: 'receive-pack' }, (remote) =>
    push(world.server, remote, objects.clone.directory, ['--dry-run', refspec]),
  );
}

/** Someone who cannot start a push moves no ref. Of anyone else, a live server does not say. */
export async function askAboutRefs(world: AclWorld, who: string, name: string): Promise<Result> {
  const result = await askAbout(world, who, name, 'write');
  if (result.outcome !== 'allowed') return result;
  if (world.target.settings.readOnly) throw new ReadOnly();
  throw new Broken(
    `${who} can start a push to ${name}, and a live server does not say which refs a real user may move. Tag the scenario @sandbox to act as them.`,
  );
}
