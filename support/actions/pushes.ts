import { ADMIN_REF } from '../../lace/gitano';
import { needed } from '../attempt';
import type { Clone } from '../clients/clone';
import { readRefs, type Refs } from '../clients/refs';
import { push, type Pushed } from '../clients/remote';
import { Broken, quoting, WrongVerdict } from '../errors';
import type { AclWorld, Result } from '../world';
import { cloneOf, through, type GitDoor } from './doors';

export interface Push {
  who: string;
  name: string;
  from: Clone;
  /** The object for each ref. Undefined deletes it. */
  refs: Map<string, string | undefined>;
  door?: GitDoor;
  force?: boolean;
  /** The refs that the step is about, if the others only come along. */
  about?: string[];
}

export async function refsOf(world: AclWorld, name: string): Promise<Refs> {
  return needed(
    await readRefs(world.server, world.admin, world.ledger.known('repository', name)),
    `read ${name}`,
  ).refs;
}

/** Pushes, and reads back that each accepted ref moved and each refused one did not. */
export function pushRefs(
  world: AclWorld,
  { who, name, from, refs, door = 'ssh', force, about = [...refs.keys()] }: Push,
): Promise<Result> {
  world.ledger.own('repository', name);
  return through(world, { who, door, name }, async (remote) => {
    const earlier = door === 'ssh' ? undefined : await refsOf(world, name);
    const refspecs = [...refs].map(([ref, id = '']) => `${force && id ? '+' : ''}${id}:${ref}`);
    const pushed = await push(world.server, remote, from.directory, refspecs);
    const before = earlier ?? pushed.before;
    // Refused at the door, the server was sent nothing.
    if (!before) return pushed;
    if (pushed.accepted.size > 0) checkMoves(pushed, refs, before, await refsOf(world, name));
    checkUndivided(pushed, about);
    return pushed;
  });
}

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
  const refs = pick(local, [`refs/heads/${world.names.ref(branch)}`, ...tags], who);
  return pushRefs(world, { who, name, from, refs, about: withTags ? tags : undefined });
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
  return pushRefs(world, { who, name, from, refs: pick(await from.refs(), [ref], who) });
}

function pick(local: Refs, wanted: string[], who: string): Refs {
  const missing = wanted.find((ref) => !local.has(ref));
  if (missing)
    throw new Broken(
      `${who}'s clone has no ${missing}, so git would refuse the push by itself. Make it in an earlier step.`,
    );
  return new Map([...local].filter(([ref]) => wanted.includes(ref)));
}

function checkMoves(
  { accepted, said }: Pushed,
  sent: Push['refs'],
  before: Refs,
  after: Refs,
): void {
  for (const [ref, moved] of accepted) {
    const expected = (moved ? sent : before).get(ref);
    // Gitano makes a new admin ref when the old one is deleted.
    const remade = moved && !expected && ref === ADMIN_REF && after.get(ref) !== before.get(ref);
    if (after.get(ref) === expected || remade) continue;
    const headline = `The server contradicts itself: it ${moved ? 'accepted' : 'refused'} ${ref}, which is now at ${after.get(ref) ?? 'nothing'} and not ${expected ?? 'nothing'}`;
    throw new Broken(quoting(headline, said));
  }
}

/** A push that moved nothing, or only some of what the step is about, passes neither "can" nor "can't". */
function checkUndivided({ outcome, accepted, said }: Pushed, about: string[]): void {
  const verdicts = about.flatMap((ref) => accepted.get(ref) ?? []);
  if (verdicts.length === 0 && (outcome === 'allowed' || accepted.size > 0)) {
    throw new Broken(
      `There was nothing new to push (${about.join(', ') || 'no tags'}), so the rules were never asked. Make a change first.`,
    );
  }
  if (outcome !== 'allowed' && verdicts.includes(true)) {
    throw new WrongVerdict(
      quoting(
        `The server accepted ${about.filter((ref) => accepted.get(ref)).join(', ')}, and refused the rest`,
        said,
      ),
    );
  }
}
