import type { Reply } from '../../../lib/system/child';
import { bothStreams, commandLine, type Ssh } from '../../ssh/ssh';
import { inTurn, retrying } from '../../tasks/retry';
import { countLines, type Answer } from '../server';
import { DENIED, judge, LostRace } from './replies';

const INVALID = /Validation\s+of\s+command\s+line\s+failed/;
const STALE_TOKEN = /token\s+does\s+not\s+match/i;
const CONFIRMED = /^(destroy|user (del|rename)|group (del|deluser|delgroup|rename)) /;
const READS_ONLY = /^(as \S+ )?(whoami|ls|\w+ (list|show)|config \S+ show)\b/;
/** Changes that are commits, and so can lose a race. */
const COMMITS = /^(as \S+ )?(user|group|sshkey|passwd|config)\b/;
const TRIES = 16;

/** Sends commands to one Gitano, whichever version it is. */
export class Commands {
  private readonly oneAtATime = inTurn();
  private readonly withoutForce = new Set<string>();

  /** Confirms what needs a token, and repeats a change that lost a race. A refusal is final. */
  send(by: Ssh, words: string[], input?: string): Promise<Answer> {
    const line = commandLine(words);
    const confirmed = CONFIRMED.exec(line)?.[1];
    const reads = READS_ONLY.test(line);
    const once = async (): Promise<Answer> => {
      const shown = /^(as \S+ )?(ls|\w+ list|group show)\b/.test(line) ? countLines : undefined;
      const reply = confirmed
        ? await this.confirm(by, words, confirmed)
        : await by.run(words, input, shown);
      return judge(reply, `${by.name}'s command "${line}"`);
    };
    const commits = !reads && COMMITS.test(line);
    const run = (): Promise<Answer> =>
      retrying(commits || confirmed ? TRIES : 1, (error) => error instanceof LostRace, once);
    return commits ? this.oneAtATime(run) : run();
  }

  /** `--force` takes one trip. Versions without it print a token, to be sent back. */
  private async confirm(by: Ssh, words: string[], command: string): Promise<Reply> {
    if (!this.withoutForce.has(command)) {
      const forced = await by.run([...words, '--force']);
      const said = bothStreams(forced);
      if (DENIED.test(said) || !(STALE_TOKEN.test(said) || INVALID.test(said) || tokenIn(said)))
        return forced;
      this.withoutForce.add(command);
    }
    const first = await by.run(words);
    const token = tokenIn(bothStreams(first));
    return token ? by.run([...words, token]) : first;
  }
}

function tokenIn(said: string): string | undefined {
  if (DENIED.test(said)) return undefined;
  const alone = /^(?:\[.*\])?\s*([0-9a-f]{40})\s*$/m.exec(said)?.[1];
  return alone ?? (/token|confirm/i.test(said) ? /\b[0-9a-f]{40}\b/.exec(said)?.[0] : undefined);
}
