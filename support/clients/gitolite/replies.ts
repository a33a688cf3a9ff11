// Tells Gitolite's verdicts from its faults.

import type { Reply } from '../../../lib/system/child';
import { Broken } from '../../errors';
import { describeFailure } from '../../ssh/failures';
import { bothStreams, type Ssh } from '../../ssh/ssh';
import { rightsIn, type Answer, type Rights } from '../server';

/** In a repository, a role is valid only if one of its rules names it. */
const DENIED = /DENIED by|you are not (authorised|allowed to)|Invalid role/i;
/** Where it is not enabled, nobody acts as another. */
const NO_SUDO = /unknown git\/gitolite command: 'sudo /;
const NO_REPOSITORY =
  /autocreate denied|does not appear to be a git repository|invalid repo name|FATAL: '.*' (contains|ends with)/;
/** A line of `info`. One for a wild pattern has a third flag. */
const REPOSITORY = /^ ([R ] [W ])\t(\S+)$/gm;
const DENIED_REF = /FATAL: \S+ (\S+) .* DENIED by/g;
/** Rules on paths and merges say who may do what. Any other VREF judges the commit. */
const ON_CONTENTS = /^VREF\/(?!(NAME|NAME_NC|MERGE-CHECK)\/)/;

export function judge(reply: Reply, what: string): Answer {
  const said = bothStreams(reply);
  if (reply.status === 0) return { outcome: 'allowed', said };
  if (DENIED.test(said) || NO_SUDO.test(said)) return { outcome: 'refused', said };
  if (NO_REPOSITORY.test(said)) return { outcome: 'absent', said };
  throw new Broken(describeFailure(what, reply, said));
}

export function refusedRef(said: string): boolean {
  // The sandbox says this of a VREF that it does not run.
  const why = /FATAL: (No verdict: .*)/.exec(said)?.[1];
  if (why) throw new Broken(why.trim());
  const refs = [...said.matchAll(DENIED_REF)].map(([, ref = '']) => ref);
  return refs.length > 0 && !refs.some((ref) => ON_CONTENTS.test(ref));
}

/** Whenever a repository is created, Gitolite rewrites its hooks, and for an instant git cannot run them. */
export const missedHook = (said: string): boolean =>
  /hooks\/(post-)?update'? hook was ignored|cannot (exec|run) '?hooks\/(post-)?update/.test(said);

export async function ask(
  by: Ssh,
  words: string[],
  shown?: (stdout: string) => string,
): Promise<Answer> {
  return judge(await by.run(words, '', shown), `${by.name}'s command "${words.join(' ')}"`);
}

/** For a command that few sites enable. Where it is not enabled, nobody may run it. */
export async function askIfEnabled(by: Ssh, words: string[]): Promise<Answer> {
  const reply = await by.run(words);
  if (/unknown git\/gitolite command|Command '.*' not allowed/.test(reply.stderr))
    return { outcome: 'refused', said: reply.stderr };
  return judge(reply, `${by.name}'s command "${words.join(' ')}"`);
}

export const rightsInInfo = (info: string): Rights => rightsIn(info, REPOSITORY);

/** Whom the output of `info` greets. */
export const greeted = (info: string): string | undefined =>
  /^hello (\S+), this is/m.exec(info)?.[1];
