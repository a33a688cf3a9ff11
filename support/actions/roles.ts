// The roles that a wild repository's creator gives out, on Gitolite.

import { PUBLIC } from '../../lib/model/question';
import { didYouMean } from '../../lib/model/suggest';
import { Broken } from '../errors';
import { ADMIN, type Actor } from '../scenario/actor';
import { readBack, type Result } from '../scenario/attempt';
import type { AclWorld } from '../world';

/** Gitolite's names for the public. To give the public a role is to give it to the first. */
export const PUBLIC_HOLDERS = ['daemon', 'gitweb'];

/** Gives someone a role, or takes it back. `member` may be a `@group`. */
export async function setRole(
  world: AclWorld,
  actor: Actor,
  { repository: name, role, member }: Record<'repository' | 'role' | 'member', string>,
  isGiven: boolean,
): Promise<Result> {
  const repository = world.ledger.own('repository', name);
  const real = await realMember(world, member);
  const by = await world.sshOf(actor);
  const answer = {
    ...(await world.server.setRole(by, repository, role, real, isGiven)),
    repository,
  };
  if (answer.outcome !== 'allowed') {
    const { roles } = await world.site();
    if (roles.includes(role)) return answer;
    const hint = didYouMean(role.toUpperCase(), roles) || `. It has ${roles.join(', ')}.`;
    throw new Broken(`The site has no role called ${role}${hint}`);
  }
  await world.model.noteRole(repository, role, real, isGiven);
  const hasIt = await world.server.hasRole(by, repository, role, real);
  return readBack(
    answer,
    hasIt === isGiven,
    `${member} ${isGiven ? 'has' : 'has lost'} the role ${role}`,
  );
}

function realMember(world: AclWorld, member: string): string | Promise<string> {
  if (member === PUBLIC) return 'daemon';
  if (member === ADMIN) return world.target.adminName();
  const isUser = !member.startsWith('@') && !PUBLIC_HOLDERS.includes(member);
  return isUser ? world.ledger.known('user', member) : world.names.text(member);
}
