import type { Actor } from '../scenario/actor';
import { needed, type Result } from '../scenario/attempt';
import type { AclWorld } from '../world';

/** Sends one of Gitano's own commands as a person. */
export async function command(
  world: AclWorld,
  actor: Actor,
  words: string[],
  input?: string,
): Promise<Result> {
  return world.server.command(await world.sshOf(actor), words, input);
}

/** What a command tells the admin. */
export async function lookUp(world: AclWorld, words: string[]): Promise<string> {
  return needed(await world.server.command(world.admin, words), `run "${words.join(' ')}"`).said;
}
