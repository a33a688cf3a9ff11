// The roles that a wild repository's creator gives out, on Gitolite.
import { didYouMean } from '../../lib/model/suggest';
import { Broken, Unchecked } from '../errors';
import { readBack } from '../scenario/attempt';
import { ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';

/** Gitolite's name for the public at git://. */
const DAEMON = 'daemon';

export async function giveRole(
  world: AclWorld,
  who: string,
  user: string,
  role: string,
  name: string,
): Promise<Result> {
  if (!world.target.kind.hasRoles) throw new Unchecked('they need the roles of Gitolite');
  const repository = world.ledger.own('repository', name);
  const real = user === ANONYMOUS || user === DAEMON ? DAEMON : world.ledger.known('user', user);
  const by = await world.people.ssh(who);
  const reply = await by.run(['perms', repository, '+', role, real]);
  const what = `${who}'s command "perms ${repository} + ${role} ${real}"`;
  // In a repository, a role is valid only if one of its rules names it.
  const answer: Result = reply.stderr.includes('Invalid role')
    ? { outcome: 'refused', said: reply.stderr, repository }
    : { ...world.server.judge(reply, what), repository };
  if (answer.outcome !== 'allowed') {
    const { roles = [] } = await world.site();
    if (roles.includes(role)) return answer;
    const hint = didYouMean(role.toUpperCase(), roles) || `. It has ${roles.join(', ')}.`;
    throw new Broken(`The site has no role called ${role}${hint}`);
  }
  world.model.roles.set(repository, [...(world.model.roles.get(repository) ?? []), [role, real]]);
  // Only those who may give roles may list them.
  const { stdout } = await by.run(['perms', repository, '-l']);
  const isListed = stdout.split('\n').includes(`${role} ${real}`);
  return readBack(answer, isListed, `${user} has the role ${role}`);
}
