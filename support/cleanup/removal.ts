import type { Server } from '../clients/server';
import type { Ssh } from '../ssh/ssh';
import { quoting } from '../errors';
import { describe, type Thing } from './journal';

export interface Leftover {
  thing: Thing;
  why: string;
}

/** A few at a time, to stay within the server's MaxSessions. */
const AT_ONCE = 4;

/** Removes things from the server, going on past failures, and gives what is not seen to be gone. */
export async function removeAll(server: Server, admin: Ssh, things: Thing[]): Promise<Leftover[]> {
  async function clear(kinds: Thing['kind'][]): Promise<Leftover[]> {
    const batch = kinds.flatMap((kind) => things.filter((thing) => thing.kind === kind));
    const leftovers: Leftover[] = [];
    for (let at = 0; at < batch.length; at += AT_ONCE) {
      const some = batch.slice(at, at + AT_ONCE).map((thing) => remove(server, admin, thing));
      leftovers.push(...(await Promise.all(some)).flat());
    }
    return leftovers;
  }
  return (
    await Promise.all([clear(['repository']), clear(['membership', 'group', 'user'])])
  ).flat();
}

async function remove(
  server: Server,
  admin: Ssh,
  thing: Thing,
  mayRepeat = true,
): Promise<Leftover[]> {
  const removal =
    thing.kind === 'membership'
      ? server.leave(admin, thing.group, thing.name)
      : server.remove(admin, thing.kind, thing.name);
  const answer = await removal.catch((error: Error) => error);
  try {
    if (!(await isPresent(server, admin, thing))) return [];
  } catch (error) {
    return [{ thing, why: (error as Error).message }];
  }
  // The server answers, so the removal may only have met a connection that had died.
  if (answer instanceof Error && mayRepeat) return remove(server, admin, thing, false);
  return [{ thing, why: answer instanceof Error ? answer.message : answer.said }];
}

export async function isPresent(server: Server, admin: Ssh, thing: Thing): Promise<boolean> {
  if (thing.kind !== 'membership') return server.exists(admin, thing.kind, thing.name);
  const { outcome, names, said } = await server.members(admin, thing.group);
  if (outcome !== 'allowed') throw new Error(said);
  return names.includes(thing.name);
}

export function describeLeftovers(leftovers: Leftover[]): string {
  return leftovers.map(({ thing, why }) => quoting(`${describe(thing)} remains:`, why)).join('\n');
}
