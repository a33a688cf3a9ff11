// A repository's folder on the server, in the model's terms.

import { listsBy, unique } from '../model/lists';
import type { Repository } from '../model/question';
import { isPlainName, isUserName, type Folder, type Tables } from './conf/tables';
import { PUBLIC_READERS } from './site/names';

/** Gitolite serves no other, and no other may be made in a sandbox's folder. */
export const isLegalName = (name: string): boolean =>
  isPlainName(name) && !/\.\.|\.git(\/|$)|\/\.?(\/|$)/.test(name);

/** As Gitolite does, it passes over a role or a holder whose name is not legal. */
export function repositoryOf(name: string, { creator, templates, roles }: Folder): Repository {
  const legal = roles.filter((pair) => pair.every((word) => isPlainName(word.replace(/^@/, ''))));
  return {
    name,
    ...(creator && { creator }),
    ...((creator || legal.length > 0) && { roles: listsBy(legal) }),
    ...(templates.length > 0 && { templates: templates.map((one) => one.replace(/^@/, '')) }),
  };
}

export const folderOf = ({ creator = '', templates = [], roles = {} }: Repository): Folder => ({
  creator,
  templates: templates.map((one) => `@${one}`),
  roles: Object.entries(roles).flatMap(([role, holders]) =>
    holders.map((holder): [string, string] => [role, holder]),
  ),
});

/** The users who hold a role somewhere, whom the conf may not name. */
export const roleHolders = ({ folders }: Tables): string[] =>
  unique([...folders.values()].flatMap(({ roles }) => roles.map(([, holder]) => holder))).filter(
    (holder) => isUserName(holder) && !PUBLIC_READERS.includes(holder),
  );
