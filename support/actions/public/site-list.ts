import { ADMIN_REF, MAIN_RULES } from '../../../lib/gitano/vocabulary';
import { fetchFiles } from '../../clients/files';
import { lookUp } from '../gitano-commands';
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

export async function hasSetting(
  world: AclWorld,
  repository: string,
  key: string,
  value: string,
): Promise<boolean> {
  const shown = await unrecorded(world, () => lookUp(world, ['config', repository, 'show']));
  return shown.split('\n').includes(`${key}: ${value}`);
}

export async function hasOwnRules(world: AclWorld, repository: string): Promise<boolean> {
  const place = { repository, ref: ADMIN_REF, scratch: world.folder() };
  const { files } = needed(
    await unrecorded(world, () => fetchFiles(world.server, world.admin, place)),
    `read the rules of ${repository}`,
  );
  return /^\s*(allow|include)\b/m.test(files.get(MAIN_RULES) ?? '');
}
