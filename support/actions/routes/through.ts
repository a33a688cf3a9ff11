// Settings, users, groups and keys are files, so whoever can fetch or push those needs no command.
import type { Way } from '../../../lib/model/question';
import { fetchFiles } from '../../clients/files';
import { readRefs } from '../../clients/refs';
import { Broken } from '../../errors';
import type { AclWorld, Result } from '../../world';
import { tryMove } from '../one-move';
import { RefScene } from '../ref-preparation';

type Through = NonNullable<Way['through']>;

export async function readThrough(world: AclWorld, who: string, way: Way): Promise<Result> {
  const { repository, ref } = way.through as Through;
  const by = await world.people.ssh(who);
  const scratch = world.folder();
  const { outcome, said } = await fetchFiles(world.server, by, { repository, ref, scratch });
  return { outcome, said, repository };
}

/** Pushes a change to the files that the way names. If that is allowed, the admin takes it back. */
export async function pushThrough(world: AclWorld, who: string, way: Way): Promise<Result> {
  const { repository, ref, path = '', move = 'fast-forward' } = way.through as Through;
  const by = await world.people.ssh(who);
  const { outcome, said } = await readRefs(world.server, by, repository, 'receive-pack');
  if (outcome !== 'allowed') return { outcome, said, repository };
  const isSites = repository === world.server.adminRepository;
  if (isSites && !world.target.sandbox)
    throw new Broken(
      `${who} may start a push to ${repository}, and so might do it ${world.names.plain(way.words)}. Trying that would alter the live site. Tag the scenario @sandbox, to try it on a private copy.`,
    );

  const name = isSites ? 'gitano-admin' : world.names.plain(repository);
  const start = await (await RefScene.of(world, name)).fetch(ref);
  const push = { words: '', from: way.from, to: way.to ?? { change: [path] } };
  const result = await tryMove(world, who, name, { name: move, ref, way: push });
  if (result.outcome === 'allowed') {
    const scene = await RefScene.of(world, name);
    await scene.fill(ref, {}, { start, parent: await scene.fetch(ref) });
  }
  return result;
}
