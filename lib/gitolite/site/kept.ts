// What a server has that its conf does not say. Gitolite unsets one of git's settings only for a line
// `config KEY =`, so a setting stays when its line is dropped.

import type { Repository } from '../../model/question';
import type { SiteOptions } from '../../model/site';
import type { Setting } from '../conf/tables';

export interface Kept extends Pick<SiteOptions, 'isInForce' | 'hasAllKeys' | 'snapshot'> {
  repositories: Map<string, Repository>;
}

export const keptOf = ({
  isInForce,
  hasAllKeys,
  snapshot,
  repositories = [],
}: SiteOptions): Kept => ({
  isInForce,
  hasAllKeys,
  snapshot,
  repositories: new Map(repositories.map((one) => [one.name, one])),
});

/** The order of a setting that is on no line of the conf. */
export const KEPT = -1;

/** Those of git's settings that bear on access. snapshot/server.pl reads the same. */
const BEARS =
  /^(receive\.deny(deletes|nonfastforwards)|\w+\.hiderefs|(daemon|http)\.(upload|receive)pack|core\.(hookspath|usereplacerefs)|diff\.renames|extensions\.objectformat)$/i;

/** For a repository that is known. An empty value unsets a key. */
export const gitSettingsOf = (settings: Setting[]): Record<string, string> =>
  Object.fromEntries(
    settings.flatMap(({ key, value }) => (BEARS.test(key) ? [[key.toLowerCase(), value]] : [])),
  );

/** A push puts the conf's settings over the server's. Until then, the server's stand. */
export function withKept<T extends Setting>(ruled: T[], own: T[], isInForce = false): T[] {
  const [under, over] = isInForce ? [ruled, own] : [own, ruled];
  const keys = new Set(over.map(({ key }) => key.toLowerCase()));
  return [...under.filter(({ key }) => !keys.has(key.toLowerCase())), ...over];
}
