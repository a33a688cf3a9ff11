import { Cgit, type View } from '../clients/cgit';
import { WrongVerdict } from '../errors';
import { perScenario, type AclWorld, type Result } from '../world';
import { checkControl, wasOpen } from './control';

const stateOf = perScenario(() => ({ removesSuffix: false }));

/** Whether the scenario has seen cgit serve a repository without its `.git`. */
export const removesSuffix = (world: AclWorld): boolean => stateOf(world).removesSuffix;

/** Allowed when cgit lists and serves a repository, refused when it does neither, and never half. */
export async function browse(world: AclWorld, name: string): Promise<Result> {
  const cgit = new Cgit(world.door('cgit'), world.session);
  const repository = world.ledger.known('repository', name);
  let view = await cgit.view(repository);
  // Only a change from the last look proves that cgit is answering afresh.
  if (isHalf(view) || view.listed === wasOpen(world, 'cgit', name, view.listed)) {
    await checkControl(world, 'cgit');
    view = await cgit.view(repository);
    wasOpen(world, 'cgit', name, view.listed);
  }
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
