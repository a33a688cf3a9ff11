// The roles that a wild repository's creator gives out, on Gitolite.
import { Unchecked } from '../errors';
import { readBack } from '../scenario/attempt';
import type { AclWorld, Result } from '../world';

export async function giveRole(
  world: AclWorld,
  who: string,
  user: string,
  role: string,
  name: string,
): Promise<Result> {
  if (!world.target.kind.hasRoles) throw new Unchecked('they need the roles of Gitolite');
  const [repository, real] = [
    world.ledger.own('repository', name),
    world.ledger.known('user', user),
  ];
  const by = await world.people.ssh(who);
  const what = `${who}'s command "perms ${repository} + ${role} ${real}"`;
  const reply = await by.run(['perms', repository, '+', role, real]);
  // A role is valid only where a rule of the conf names it.
  if (reply.stderr.includes('Invalid role'))
    return { outcome: 'refused', said: reply.stderr, repository };
  const answer = { ...world.server.judge(reply, what), repository };
  // Only those who may give roles may list them.
  if (answer.outcome !== 'allowed') return answer;
  const { stdout } = await by.run(['perms', repository, '-l']);
  return readBack(
    answer,
    stdout.split('\n').includes(`${role} ${real}`),
    `${user} has the role ${role}`,
  );
}
