import { isTestName } from '../../cleanup/suffix';
import { needed } from '../../scenario/attempt';
import type { AclWorld } from '../../world';

/** The real names of the site's repositories and this scenario's, without those of scenarios that run beside it. */
export async function repositoriesOf(
  world: AclWorld,
  more: Iterable<string> = [],
): Promise<string[]> {
  const [listed, site] = await Promise.all([
    world.server.list(world.admin, 'repository'),
    world.site(),
  ]);
  const all = new Set([
    ...needed(listed, 'list the repositories').names,
    ...site.repositories
      .map(({ name }) => name)
      .filter((name) => world.ledger.stateOf('repository', name) !== 'gone'),
    ...more,
  ]);
  return [...all].filter((real) => !isTestName(world.names.plain(real))).sort();
}

/** Keeps the names of the site's repositories out of the report. */
export async function unrecorded<T>({ session }: AclWorld, work: () => Promise<T>): Promise<T> {
  const { length } = session.transcript;
  return work().finally(() => session.transcript.splice(length));
}
