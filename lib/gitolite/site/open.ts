// Has Gitolite compile a checkout or, where that is allowed and it is not installed, the parser.

import type { KeyFile } from '../../model/keys';
import type { Files } from '../../model/question';
import type { Site, SiteOptions } from '../../model/site';
import { knowsRc, NotInstalled } from '../engine/home';
import { Oracle, type Compilation } from '../engine/oracle';
import { listKeys, readKeys } from '../keys';
import { requireApplied } from '../not-applied';
import { stockNotes } from '../stock-rc';
import { GitoliteSite } from '.';
import { readWithoutGitolite } from './parsed';

export async function openGitoliteSite(
  files: Files,
  options: SiteOptions = {},
): Promise<GitoliteSite> {
  const { mayLackEngine: isLive, repositories, replacing, snapshot } = options;
  /** A live server's rc file may have a program that fills the groups which no line defines. */
  const onServer = (reading: Compilation): Compilation =>
    isLive && !knowsRc(options)
      ? { ...reading, isLive, rc: { ...reading.rc, leftOut: ['GROUPLIST_PGM'] } }
      : { ...reading, isLive };
  let oracle: Oracle | undefined;
  try {
    const older = (replacing as GitoliteSite | undefined)?.oracle;
    oracle = older && older.options.snapshot === snapshot ? older : new Oracle(options);
    if (oracle !== older) older?.stop();
    const compiled = await oracle.compile(files, options);
    // A live server has already made what it will of its keys, so they are only listed.
    const keys = isLive ? listKeys(files) : readKeys(files, options);
    if (!isLive) requireApplied(files, keys);
    const reading = onServer({ ...compiled, keys, rc: await oracle.rc() });
    const site = new GitoliteSite(files, reading, oracle, repositories, oracle.stop);
    if (!isLive)
      site.notes.push(...(knowsRc(options) ? [] : stockNotes(files)), ...invalidUsers(site, keys));
    return site;
  } catch (error) {
    oracle?.stop();
    if (!(error instanceof NotInstalled && isLive)) throw error;
    const reading = onServer({ ...readWithoutGitolite(files), keys: listKeys(files) });
    return new GitoliteSite(files, reading, undefined, repositories);
  }
}

/** A key under a name that Gitolite does not allow is nobody's, so no answer would show it. */
function invalidUsers({ people }: Site, keys: KeyFile[]): string[] {
  return keys.flatMap(({ file, user, problem }) =>
    problem && !people.some(({ name }) => name === user) ? `${file}: ${problem}.` : [],
  );
}
