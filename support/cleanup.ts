import type { Server } from './clients/server';
import type { Ssh } from './clients/ssh';
import { quoting } from './errors';
import { describe, type Thing } from './journal';

export interface Leftover {
  thing: Thing;
  why: string;
}

/** Removes things from the server, going on past failures, and gives what is not seen to be gone. */
export async function removeAll(server: Server, admin: Ssh, things: Thing[]): Promise<Leftover[]> {
  const complaints = new Map<Thing, string>();
  async function remove(thing: Thing): Promise<void> {
    try {
      const { outcome, said } = await (thing.kind === 'membership'
        ? server.leave(admin, thing.group, thing.name)
        : server.remove(admin, thing.kind, thing.name));
      if (outcome !== 'allowed') complaints.set(thing, said);
    } catch (error) {
      complaints.set(thing, (error as Error).message);
    }
  }
  async function check(thing: Thing): Promise<Leftover[]> {
    try {
      if (!(await isPresent(server, admin, thing))) return [];
      return [{ thing, why: complaints.get(thing) ?? 'The server said that it was removed.' }];
    } catch (error) {
      return [{ thing, why: (error as Error).message }];
    }
  }
  /** A few at a time, to stay within the server's MaxSessions. */
  async function clear(kinds: Thing['kind'][]): Promise<Leftover[]> {
    const batch = kinds.flatMap((kind) => things.filter((thing) => thing.kind === kind));
    const checks: Leftover[] = [];
    for (let at = 0; at < batch.length; at += 4) {
      const some = batch.slice(at, at + 4).map((thing) => remove(thing).then(() => check(thing)));
      checks.push(...(await Promise.all(some)).flat());
    }
    return checks;
  }
  const lanes = await Promise.all([clear(['repository']), clear(['membership', 'group', 'user'])]);
  return lanes.flat();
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
