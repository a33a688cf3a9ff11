// Whether the server has a user, a group or a repository.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isTestName } from '../cleanup/suffix';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import { ADMIN } from '../scenario/people';
import type { AclWorld } from '../world';

/** For something that the scenario has made, tried to make or introduced. */
export function exists(world: AclWorld, kind: Kind, name: string): Promise<boolean> {
  const real = world.ledger.real(kind, name);
  const isSites = world.ledger.stateOf(kind, name) === 'site';
  return isSites ? siteHas(world, kind, real) : isListed(world, kind, real);
}

/**
 * Before a scenario makes something, this is about the name that it would use. As a check, it is
 * about the name as written.
 */
export function isTaken(world: AclWorld, kind: Kind, name: string): Promise<boolean> {
  if (world.ledger.stateOf(kind, name)) return exists(world, kind, name);
  return siteHas(world, kind, world.memory.isGiven ? world.names[kind](name) : name);
}

/** Throws Broken for a repository that could exist unseen by the administrator. */
export async function siteHas(world: AclWorld, kind: Kind, real: string): Promise<boolean> {
  if (await isListed(world, kind, real)) return true;
  const { sandbox, kind: server } = world.target;
  if (kind !== 'repository' || sandbox || !server.listsRepositories || isTestName(real))
    return false;
  const site = await world.site();
  if (site.repositories.some(({ name }) => name === real)) return true;

  const admin = await world.model.person(ADMIN);
  const makings = await Promise.all(
    [...site.people, ...site.peopleToCome()].map(async (person) => ({
      person,
      repository: await site.repository(real, person.name),
      action: { name: 'create-repository' },
    })),
  );
  const verdicts = await site.ask(makings);
  const made = makings.filter((_, at) => verdicts[at]?.allowed);
  const reads = await site.ask(
    made.map(({ repository }) => ({ person: admin, repository, action: { name: 'read' } })),
  );
  const maker = made.find((_, at) => !reads[at]?.allowed)?.person;
  if (!maker) return false;
  throw new Broken(
    `Whether the repository ${real} exists cannot be told: ${maker.toCome ?? maker.name} could have made it, and then the administrator may not read it.`,
  );
}

async function isListed({ target, admin }: AclWorld, kind: Kind, real: string): Promise<boolean> {
  const { sandbox, server } = target;
  return sandbox && kind === 'repository' && real !== server.adminRepository
    ? existsSync(join(sandbox.repositoryRoot, `${real}.git`))
    : server.exists(admin, kind, real);
}
