// Tries one case of a claim on the server, with the body that its action has for single names.
import { ADMIN_REF } from '../../lib/gitano/vocabulary';
import {
  fillIn,
  isMove,
  type Action,
  type Move,
  type Question,
  type Verdict,
} from '../../lib/model/question';
import { stepName } from '../../lib/model/sets-members';
import { personWords, supposition } from '../../lib/model/sets-words';
import { clone } from '../actions/doors';
import { browse } from '../actions/public/browse';
import { pushAmong, pushAnything, startPush } from '../actions/ref-updates';
import { Broken, quoting, Unchecked } from '../errors';
import { wording } from '../gherkin/phrases';
import type { TriedCase } from '../gherkin/reasons';
import type { Door } from '../run/target';
import { ADMIN, ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { bodyArguments } from './slots';
import { wordsFor, type Statement } from './statement';

export type Claimed = Question & { wanted: boolean; verdict?: Verdict };

/** The public can only read and push. */
export const hasPublicDoor = ({ name }: Action): boolean =>
  name === 'read' || name === 'start-push' || isMove(name);

/** Gitano makes its admin ref anew as soon as it is deleted, so nobody is ever there to create it. */
export const isImpossible = ({ target }: AclWorld, { name, ref }: Action): boolean =>
  target.kind.hasCommands && name === 'create' && ref === ADMIN_REF;

/** Those that are set, of the doors through which the public might do this. */
export function doorsFor(world: AclWorld, { name, door }: Action): Door[] {
  if (door) return world.door(door) ? [door] : [];
  const doors: Door[] = name === 'read' ? ['git', 'http', 'cgit'] : ['git', 'http'];
  return doors.filter((one) => 'url' in world.target.doors[one]);
}

/** Such as `a new member of @ops could clone finance/tax`. */
export function caseWords(statement: Statement, one: Question, allowed: boolean, way = ''): string {
  const { action } = statement;
  const isSupposed = one.person.toCome ?? one.repository.toCome;
  const can = isSupposed ? ["couldn't", 'could'] : ["can't", 'can'];
  const deed = wording(action.phrase, bodyArguments(action.slots, wordsFor(statement, one)));
  return `${personWords(one.person)} ${can[Number(allowed)]} ${deed}${supposition(one)}${way && `, ${way}`}`;
}

/** The person and the repository must exist. Throws Broken if the server gives no verdict. */
export async function tryCase(
  world: AclWorld,
  statement: Statement,
  one: Claimed,
): Promise<TriedCase & { trace?: string }> {
  const { person, wanted } = one;
  const isAdmin = !person.isPublic && person.name === (await world.model.person(ADMIN)).name;
  const who = isAdmin ? ADMIN : stepName(person);
  const { action } = statement;
  const args = bodyArguments(action.slots, wordsFor(statement, one));
  const moves = statement.claim.verbs.map(({ name }) => name).filter(isMove);
  async function work(): Promise<Result> {
    if (action.asks && person.isPublic) return atAnyDoor(world, one, moves);
    const isPlain =
      action.asks && (action.needsClone ?? (moves.length > 0 && statement.claim.objects));
    return isPlain ? plainly(world, who, one, moves, 'ssh') : action.perform(world, who, ...args);
  }
  await world.attempt(who, wording(action.phrase, args), work, wanted ? 'allowed' : 'refused');
  const { outcome, decidedBy, said, way, trace, action: deed } = world.examine();
  if (outcome !== 'allowed' && outcome !== 'refused')
    throw new Broken(
      quoting(`${who} tried to ${deed}, and got no verdict: the answer was "${outcome}".`, said),
    );
  const allowed = outcome === 'allowed';
  const why = decidedBy ?? (gist(said) || `The server ${outcome} it.`);
  return { words: caseWords(statement, one, allowed, way), allowed, why, trace };
}

async function atAnyDoor(world: AclWorld, one: Question, moves: Move[]): Promise<Result> {
  let result: Result | undefined;
  for (const door of doorsFor(world, one.action)) {
    result = await plainly(world, ANONYMOUS, one, moves, door);
    if (result.outcome === 'refused') continue;
    const place = one.action.door ? undefined : door === 'cgit' ? 'in cgit' : `over ${door}`;
    return { ...result, way: result.way ?? place };
  }
  if (!result) throw new Unchecked('no public door is set');
  return result;
}

/** Reads or pushes with no clone of one's own. Any of the `moves` will do. */
async function plainly(
  world: AclWorld,
  who: string,
  { person, repository, action }: Question,
  moves: Move[],
  door: Door | 'ssh',
): Promise<Result> {
  const name = fillIn(repository.name, person.name);
  if (door === 'cgit') return browse(world, name);
  if (action.name === 'read') return clone(world, who, name, door, '--depth=1', '--no-checkout');
  // Where the public cannot start a push, no ref needs preparing. A read-only run can try no more.
  if (door !== 'ssh' || moves.length === 0 || world.target.settings.readOnly) {
    const started = await startPush(world, who, name, door);
    if (started.outcome !== 'allowed' || moves.length === 0) return started;
  }
  if (!action.ref) return pushAnything(world, who, name, door);
  const plain = fillIn(action.ref, person.name);
  const ref = world.names.suffix ? world.names.ref(plain) : plain;
  return pushAmong(
    world,
    who,
    name,
    moves.map((move) => ({ name: move, ref, value: action.value })),
    door,
  );
}

/** The start of what the server said, without git's own remarks. */
export function gist(said: string): string {
  const isGits = /^(!\t|error: failed to push|warning: You appear)/;
  return said
    .split('\n')
    .filter((line) => line.trim() && !isGits.test(line))
    .slice(0, 4)
    .join('\n');
}
