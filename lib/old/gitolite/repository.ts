// A repository of a Gitolite site, and the lines of the conf that bear on it.
import type { RuleLine } from '../../gitolite/conf/statements';
import { regexOf, type SiteConf } from './site-conf';
import { fillIn, type Repository } from '../model';
import { SOMEBODY } from '../samples';

export interface GitoliteRepository extends Repository {
  /** For a wild one, who made it. */
  creator?: string;
  /** A role that its creator has given to whoever is asked about. */
  role?: string;
}

export const linesOn = (
  conf: SiteConf,
  { name, creator }: GitoliteRepository,
): ReturnType<SiteConf['linesFor']> =>
  conf.linesFor(fillIn(name, SOMEBODY), ...(creator ? [name.replace(creator, 'CREATOR')] : []));

export const rulesOn = (conf: SiteConf, repository: GitoliteRepository): RuleLine[] =>
  linesOn(conf, repository).lines.filter((line) => line.kind === 'rule');

export const refexMatches = (refex: string, ref: string, user: string): boolean | undefined =>
  regexOf(`^${refex.replace('/USER/', () => `/${user}/`)}`)?.test(fillIn(ref, user));
