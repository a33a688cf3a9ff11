// Reaching a repository over ssh, git:// or HTTP.
import { Clone } from '../clients/clone';
import { formatOfNew } from '../clients/refs';
import { read, type Remote } from '../clients/remote';
import { Broken } from '../errors';
import type { AclWorld, Result } from '../world';
import { checkPathCreatesNothing } from './creates-nothing';
import { asPublic } from './public/git-doors';
import { askAbout } from './site-users';
import { overSsh } from './ssh-door';

export type GitDoor = 'ssh' | 'git' | 'http';

/** Runs `use` against a repository, under its own name unless `path` spells it another way. */
export function through(
  world: AclWorld,
  {
    door,
    ...rest
  }: { who: string; door: GitDoor; name: string; path?: string; service?: 'receive-pack' },
  use: (remote: Remote) => Promise<Result>,
): Promise<Result> {
  if (door !== 'ssh') return asPublic(world, { door, ...rest }, use);
  const isAskedAbout = world.people.isOutOfReach(rest.who) && !rest.path && !rest.service;
  return isAskedAbout ? askAbout(world, rest.who, rest.name, 'read') : overSsh(world, rest, use);
}

/** The clone replaces any that the person had of this repository. */
export function clone(
  world: AclWorld,
  who: string,
  name: string,
  door: GitDoor = 'ssh',
  ...options: string[]
): Promise<Result> {
  return through(world, { who, door, name }, async (remote) => {
    const folder = world.folder();
    const answer = await read(remote, 'upload-pack', folder, [
      'clone',
      '--quiet',
      ...options,
      remote.url,
      '.',
    ]);
    if (answer.outcome !== 'allowed') return answer;
    const own = new Clone(folder, world.session);
    // git before 2.41 gives the clone of an empty repository its own default format.
    const mayBePushed = options.length === 0 && !world.target.settings.readOnly;
    if (mayBePushed && answer.said.includes('cloned an empty repository'))
      await own.useFormat(
        await formatOfNew(world.server, world.admin, world.ledger.known('repository', name)),
      );
    world.clones.set(`${who} ${name}`, own);
    return answer;
  });
}

/** Lists the refs, and takes no content. */
export async function reach(
  world: AclWorld,
  who: string,
  name: string,
  spelling: string,
  door: GitDoor,
): Promise<Result> {
  const path = world.names.text(spelling.replace('gitano-admin', world.server.adminRepository));
  const real = world.ledger.known('repository', name).split('/').at(-1) ?? '';
  if (!path.includes(real)) throw new Broken(`"${spelling}" is not a spelling of ${name}.`);
  if (door !== 'git') await checkPathCreatesNothing(world, path);
  return through(world, { who, door, name, path }, (remote) =>
    read(remote, 'upload-pack', world.folder(), ['ls-remote', '--heads', remote.url]),
  );
}

/** Asks only for the list of formats, which needs the same permission and works on an empty repository. */
export function archive(world: AclWorld, who: string, name: string): Promise<Result> {
  return through(world, { who, door: 'ssh', name }, (remote) =>
    read(remote, 'upload-archive', world.folder(), ['archive', `--remote=${remote.url}`, '--list']),
  );
}

export function cloneOf(world: AclWorld, who: string, name: string): Clone {
  const found = world.clones.get(`${who} ${name}`);
  if (!found)
    throw new Broken(
      `${who} has no clone of ${name}. Add the step "${who} clones ${name} over ssh" first.`,
    );
  return found;
}
