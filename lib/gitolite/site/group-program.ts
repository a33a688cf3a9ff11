// GROUPLIST_PGM is never run. Gitolite asks it about every user, daemon and gitweb too, and takes each
// word for a group, though it be a role's name. Unlike a line of the conf, it puts nobody in the groups around one.

import type { Files } from '../../model/question';
import type { Compilation } from '../engine/oracle';
import { declaringHarmless, harmlessIn } from './features';

export const PROGRAM = 'GROUPLIST_PGM';

export const PROGRAM_CURE = `Take a snapshot with ACL_SERVER_SHELL. Or, if the program only puts people in groups that the conf does not define, and gives no role, ${declaringHarmless(PROGRAM)}`;

/** One that is `unknown` may say anything. One that is `tame` only fills the groups that no line defines. */
export type Program = 'unknown' | 'tame' | undefined;

/** A snapshot's members are among the group lines, and a live server is asked about its users. */
export function programOf(files: Files, { rc, kept, isLive }: Compilation): Program {
  if (!rc.leftOut.includes(PROGRAM)) return undefined;
  return isLive || kept?.snapshot?.groups || harmlessIn(files).includes(PROGRAM)
    ? 'tame'
    : 'unknown';
}
