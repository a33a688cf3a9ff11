// Has Gitolite compile a checkout or, where that is allowed and it is not installed, the parser.
import type { KeyFile } from '../../model/keys';
import type { Files } from '../../model/question';
import type { Site, SiteOptions } from '../../model/site';
import { NotInstalled } from '../engine/home';
import { Oracle } from '../engine/oracle';
import { listKeys, readKeys } from '../keys';
import { requireApplied } from '../not-applied';
import { stockNotes } from '../stock-rc';
import { GitoliteSite, type Reading } from './index';
import { readWithoutGitolite } from './parsed';
import { askingOracle, firstMatch } from './referee';

/** The Gitolite behind each site. */
export const oracles = new WeakMap<Site, Oracle>();

export async function openGitoliteSite(
  files: Files,
  options: SiteOptions = {},
): Promise<GitoliteSite> {
  const { mayLackEngine: isLive, gitoliteRc, repositories, replacing } = options;
  /** A live server's rc file may have a program that fills the groups which no line defines. */
  const doubting = (reading: Reading): Reading =>
    isLive && !gitoliteRc
      ? { ...reading, rc: { ...reading.rc, leftOut: ['GROUPLIST_PGM'] } }
      : reading;
  let oracle: Oracle | undefined;
  try {
    oracle = (replacing && oracles.get(replacing)) ?? new Oracle(options);
    const compiled = await oracle.compile(files);
    // A live server has already made what it will of its keys, so they are only listed.
    const keys = isLive ? listKeys(files) : readKeys(files, options);
    if (!isLive) requireApplied(files, keys);
    const reading = doubting({ ...compiled, keys, rc: await oracle.rc() });
    const site = new GitoliteSite(files, reading, askingOracle(oracle), repositories, oracle.stop);
    if (!isLive)
      site.notes.push(...(gitoliteRc ? [] : stockNotes(files)), ...invalidUsers(site, keys));
    oracles.set(site, oracle);
    return site;
  } catch (error) {
    oracle?.stop();
    if (!(error instanceof NotInstalled && isLive)) throw error;
    return new GitoliteSite(
      files,
      doubting({ ...readWithoutGitolite(files), keys: listKeys(files) }),
      firstMatch,
      repositories,
    );
  }
}

/** A key under a name that Gitolite does not allow is nobody's, so no answer would show it. */
function invalidUsers({ people }: Site, keys: KeyFile[]): string[] {
  return keys.flatMap(({ file, user, problem }) =>
    problem && !people.some(({ name }) => name === user) ? `${file}: ${problem}.` : [],
  );
}
