// Gitano has two ways to change an account: as oneself, and as its holder. A refusal must be of both.
import type { Reply } from '../../lib/system/child';
import type { Answer } from '../clients/server';
import { ADMIN } from '../scenario/people';
import { Ssh } from '../ssh/ssh';
import type { AclWorld } from '../world';

/** Puts `as USER` before each command. */
class Acting extends Ssh {
  constructor(
    by: Ssh,
    private readonly user: string,
  ) {
    super(by.name, by.connection, by.session);
  }

  override run(...[words, ...rest]: Parameters<Ssh['run']>): Promise<Reply> {
    return super.run(['as', this.user, ...words], ...rest);
  }
}

export const actingAs = (by: Ssh, user: string): Ssh => new Acting(by, user);

/** Gives the first answer that is no refusal, or else the refusal of the plain command. */
export async function eitherWay(
  world: AclWorld,
  by: Ssh,
  holder: string,
  send: (by: Ssh) => Promise<Answer>,
): Promise<Answer> {
  if (!world.target.kind.hasCommands) return send(by);
  const acting = (): Promise<Answer> => send(actingAs(by, holder));
  // Reports name the last rule that was asked, which should be the plain command's.
  if (by.name !== ADMIN && world.expected !== 'allowed') {
    const answer = await acting();
    return answer.outcome === 'refused' ? send(by) : answer;
  }
  const plain = await send(by);
  const answer = plain.outcome === 'refused' ? await acting() : plain;
  return answer.outcome === 'refused' ? plain : answer;
}
