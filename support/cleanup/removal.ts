import pMap from 'p-map';
import type { Answer, Server } from '../clients/server';
import type { Ssh } from '../ssh/ssh';
import { quoting } from '../errors';
import { describe, type Resource } from './resource';

export interface Leftover {
  resource: Resource;
  why: string;
}

/** A few at a time, to stay within the server's MaxSessions. */
const AT_ONCE = 4;

/** Removes resources from the server, going on past failures, and gives what is not seen to be gone. */
export async function removeAll(
  server: Server,
  admin: Ssh,
  resources: Resource[],
): Promise<Leftover[]> {
  async function clear(kinds: Resource['kind'][], concurrency: number): Promise<Leftover[]> {
    const batch = kinds.flatMap((kind) => resources.filter((resource) => resource.kind === kind));
    return (await pMap(batch, (one) => remove(server, admin, one), { concurrency })).flat();
  }
  const [repositories, accounts] = await Promise.all([
    clear(['repository'], AT_ONCE),
    clear(['membership', 'group', 'user'], server.batch ? Infinity : AT_ONCE),
  ]);
  return [...repositories, ...accounts];
}

async function remove(
  server: Server,
  admin: Ssh,
  resource: Resource,
  mayRepeat = true,
): Promise<Leftover[]> {
  const answer = await askToRemove(server, admin, resource).catch((error: Error) => error);
  try {
    if (!(await isPresent(server, admin, resource))) return [];
  } catch (error) {
    return [{ resource, why: (error as Error).message }];
  }
  // The server answers, so the removal may only have met a connection that had died.
  if (answer instanceof Error && mayRepeat) return remove(server, admin, resource, false);
  return [{ resource, why: answer instanceof Error ? answer.message : answer.said }];
}

function askToRemove(server: Server, admin: Ssh, resource: Resource): Promise<Answer> {
  const { kind, name } = resource;
  if (kind === 'membership') return server.leave(admin, resource.group, name);
  const creator = kind === 'repository' ? server.creatorOf?.(name, admin.session) : undefined;
  return server.remove(creator ?? admin, kind, name);
}

export async function isPresent(server: Server, admin: Ssh, resource: Resource): Promise<boolean> {
  if (resource.kind !== 'membership') return server.exists(admin, resource.kind, resource.name);
  try {
    const { outcome, names, said } = await server.members(admin, resource.group);
    if (outcome !== 'allowed') throw new Error(said);
    return names.includes(resource.name);
  } catch (error) {
    if (await server.exists(admin, 'group', resource.group)) throw error;
    return false;
  }
}

export function describeLeftovers(leftovers: Leftover[]): string {
  return leftovers
    .map(({ resource, why }) => quoting(`${describe(resource)} remains:`, why))
    .join('\n');
}
