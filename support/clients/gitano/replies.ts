// Tells Gitano's verdicts from its faults. Log prefixes differ from site to site, so only fragments are matched.
import type { Reply } from '../../../lib/system/child';
import { Broken, quoting } from '../../errors';
import { describeFailure } from '../../ssh/failures';
import { bothStreams } from '../../ssh/ssh';
import { hookLines, withoutHookLines } from '../hook-lines';
import { KeyTypeRefused, type Answer } from '../server';

export const DENIED = /Ruleset\s+denied\s+action/;
const BROKEN_RULES = /Ruleset\s+did\s+not\s+complete/;
const NO_REPOSITORY = /repository.* does not exist|does not appear to be a git repository/i;
const KEY_TYPE = /unknown key type|did not smell like/i;
/** Failures that a second try cannot mend. What a lost race says is not documented. */
const LASTING =
  /Validation|Unknown|already (exists|a member|in)|not exist|not a member|in use|contains itself/i;

export class LostRace extends Broken {}

export function judge(reply: Reply, what: string): Answer {
  const said = bothStreams(reply);
  if (BROKEN_RULES.test(said))
    throw new Broken(quoting(`The server's ruleset is broken, so ${what} has no verdict:`, said));
  if (reply.status === 0) return { outcome: 'allowed', said };
  // "Not authorised" alone is no refusal: bad usage prints it too.
  if (DENIED.test(said)) return { outcome: 'refused', said };
  if (NO_REPOSITORY.test(said)) return { outcome: 'absent', said };
  const Kind = KEY_TYPE.test(said)
    ? KeyTypeRefused
    : LASTING.test(said) || reply.status !== 1
      ? Broken
      : LostRace;
  throw new Kind(describeFailure(what, reply, said)).asOddReply();
}

export function refusedRef(said: string): boolean {
  if (hookLines(said, 'refusal', 'error').length > 0) return false;
  const own = withoutHookLines(said);
  return !BROKEN_RULES.test(own) && (DENIED.test(own) || /Rules\s+refused\s+update/.test(own));
}
