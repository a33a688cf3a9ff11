// The site's own users. On a live server the suite has no key of theirs, and asks the server about them.
import { cached } from '../../lib/model/lists';
import { didYouMean } from '../../lib/model/suggest';
import type { Rights } from '../clients/server';
import { Broken, Unchecked } from '../errors';
import { userName } from '../scenario/names';
import { ADMIN, ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';

export async function adoptUser(world: AclWorld, user: string): Promise<void> {
  if (user === ADMIN || user === ANONYMOUS)
    throw new Broken(
      `In a step, admin is whoever runs the suite and anonymous is the public, so ${user} cannot name another user. The site's own ${user} is written site:${user}.`,
    );
  const { sandbox } = world.target;
  const users = [
    ...(sandbox?.residents('user') ?? (await world.server.list(world.admin, 'user')).names),
  ];
  const real = userName(user);
  if (!users.includes(real))
    throw new Broken(`The site has no user called ${real}${didYouMean(real, users) || '.'}`);
  world.ledger.adopt('user', user, real);
}

/** Skips the scenario once the user has left, or has other groups. */
export async function skipIfMoved(world: AclWorld, user: string, groups: string): Promise<void> {
  const set = /^just (@\S+(?:(?:, | and )@\S+)*)$|^no group$/.exec(groups);
  if (!set) throw new Broken(`"${groups}" names no groups. Write "just @a and @b", or "no group".`);
  const person = (await world.site()).people.find(({ name }) => name === userName(user));
  const named = set[1]?.split(/, | and /).map((group) => group.slice(1)) ?? [];
  if (person?.groups.toSorted().join() !== named.sort().join())
    throw new Unchecked(`${user} has left, or is in other groups`);
}

export function rightsOf(world: AclWorld, user: string): Promise<Rights> {
  const known = world.target.rights ?? world.memory.rights ?? new Map<string, Promise<Rights>>();
  const rights = cached(known, user, () => world.server.rightsOf(world.admin, user));
  rights.catch(() => known.delete(user));
  return rights;
}

/** `see` is either of the other two, as a list of repositories has it. */
export async function askAbout(
  world: AclWorld,
  user: string,
  name: string,
  right: 'read' | 'write' | 'see',
): Promise<Result> {
  const repository = world.ledger.known('repository', name);
  const operations = right === 'see' ? (['read', 'write'] as const) : [right];
  for (const operation of operations) {
    const asked = { name: operation === 'read' ? operation : 'start-push', repository };
    await world.ruleReader.checkAsking(user, asked, world.target.kind.hasCommands);
  }
  const rights = (await rightsOf(world, userName(user))).get(repository);
  const may = operations.some((operation) => rights?.[operation]);
  return {
    outcome: may ? 'allowed' : 'refused',
    said: `Asked about ${user}, the server says that they may ${may ? '' : 'not '}${right} ${name}.`,
    repository,
  };
}
