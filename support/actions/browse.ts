import { Cgit, type View } from '../clients/cgit';
import { WrongVerdict } from '../errors';
import { perScenario, type AclWorld, type Result } from '../world';
import { checkControl, noteDoor, wasOpen } from './open-door-check';

const stateOf = perScenario(() => ({ removesSuffix: false }));

/** Whether the scenario has seen cgit serve a repository without its `.git`. */
export const removesSuffix = (world: AclWorld): boolean => stateOf(world).removesSuffix;

/** Allowed when cgit lists and serves a repository, refused when it does neither, and never half. */
export async function browse(world: AclWorld, name: string): Promise<Result> {
  const cgit = new Cgit(world.door('cgit'), world.session);
  const repository = world.ledger.known('repository', name);
  const before = wasOpen(world, 'cgit', name);
  let view = before || world.expected !== 'refused' ? await cgit.view(repository) : undefined;
  // Only a change from the last look proves by itself that cgit is answering afresh.
  if (!view || isHalf(view) || view.listed === before) {
    await checkControl(world, 'cgit');
    view = await cgit.view(repository);
  }
  noteDoor(world, 'cgit', name, view.listed);
  const [path] = view.openAt;
  if (path) stateOf(world).removesSuffix = path === repository;
  const said = `${name} is ${view.listed ? '' : 'not '}in cgit's index, and is ${path ? `open at ${cgit.base}/${path}/` : 'not served by URL'}`;
  if (isHalf(view))
    throw new WrongVerdict(`${said}. It must be both shown and served, or neither.`);
  return { outcome: view.listed ? 'allowed' : 'refused', said, repository, anonymous: true };
}

function isHalf({ listed, openAt }: View): boolean {
  return listed !== openAt.length > 0;
}
