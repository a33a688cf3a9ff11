// Whether the server has a user, a group or a repository.

import { ask } from '../../lib/model/ask';
import { newcomers, personWords } from '../../lib/model/people';
import { isTestName } from '../cleanup/suffix';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import { ADMIN } from '../scenario/actor';
import type { AclWorld } from '../world';

/** For something that the scenario has made, tried to make or introduced. */
export function exists(world: AclWorld, kind: Kind, name: string): Promise<boolean> {
  const real = world.ledger.real(kind, name);
  const isSites = world.ledger.stateOf(kind, name) === 'site';
  return isSites ? siteHas(world, kind, real) : world.target.shows(world.admin, kind, real);
}

/**
 * Whether a name is in use. A Given asks about the test name that the scenario would create, and a
 * Then about the name as written.
 */
export function isTaken(world: AclWorld, kind: Kind, name: string): Promise<boolean> {
  if (world.ledger.stateOf(kind, name)) return exists(world, kind, name);
  return siteHas(world, kind, world.memory.isGiven ? world.names[kind](name) : name);
}

/** Throws Broken for a repository that could exist unseen by the administrator. */
export async function siteHas(world: AclWorld, kind: Kind, real: string): Promise<boolean> {
  if (await world.target.shows(world.admin, kind, real)) return true;
  const { isShared, kind: server } = world.target;
  if (kind !== 'repository' || !isShared || !server.listsRepositories || isTestName(real))
    return false;
  const site = await world.site();
  if (site.repositories.some(({ name }) => name === real)) return true;

  const admin = await world.model.person(ADMIN);
  const makings = await ask(
    site,
    [...site.people, ...newcomers(site)].map((person) => ({
      person,
      repository: site.repository(real, person.name),
      action: { name: 'create-repository' },
    })),
  );
  const made = makings.filter(({ verdict }) => verdict.allowed).map(({ question }) => question);
  const reads = await ask(
    site,
    made.map(({ repository }) => ({ person: admin, repository, action: { name: 'read' } })),
  );
  const maker = made.find((_, at) => !reads[at]?.verdict.allowed)?.person;
  if (!maker) return false;
  throw new Broken(
    `Whether the repository ${real} exists cannot be told: ${personWords(maker)} could have made it, and then the administrator may not read it.`,
  );
}
