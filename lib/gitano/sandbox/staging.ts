// Makes a site as a case supposes it, past its rules.

import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../model/lists';
import type { Person } from '../../model/question';
import type { Changes, Staging } from '../../sandbox/site-copy';
import { ownFiles } from '../site/own-rules';
import { Ruleset } from '../site/ruleset';
import { asLists, projectConf } from '../site/settings';
import { NO_OWNER, PROJECT_CONF } from '../vocabulary';
import type { Accounts } from './accounts';
import { groupPath, withMembers } from './commands/groups';
import { newUser } from './commands/users';
import { Repository } from './repository';
import type { SiteState } from './state';

const MESSAGE = 'Set the scene';

export async function stage(
  site: SiteState,
  { people, groups, repositories, buried = [] }: Staging,
): Promise<void> {
  const changes = accountChanges(
    site.accounts,
    people.filter(({ isPublic }) => !isPublic),
    groups,
  );
  if (Object.keys(changes).length > 0) await site.change(MESSAGE, changes);
  for (const supposed of repositories) {
    const { name, creator = NO_OWNER, settings } = supposed;
    const repository = site.repositories.get(name) ?? new Repository(name, site.directoryOf(name));
    if (!site.repositories.has(name)) repository.create(creator);
    const files = new Map(ownFiles(supposed, new Ruleset(site.tree)));
    files.delete(PROJECT_CONF);
    if (settings && !isDeepStrictEqual(settings, asLists(repository.config)))
      files.set(PROJECT_CONF, projectConf(settings));
    if ([...files].some(([path, text]) => repository.tree.get(path) !== text))
      await repository.commit(files, MESSAGE);
    site.register(repository);
    if (repository === site.admin) await site.write();
  }
  for (const [name, repository] of site.repositories)
    if (buried.includes(name)) site.bury(repository, NO_OWNER);
}

function accountChanges({ users, groups }: Accounts, people: Person[], wanted: string[]): Changes {
  const changes: Changes = {};
  for (const { name } of people)
    if (!users.has(name)) Object.assign(changes, newUser(name, `${name}@example.invalid`, name));
  const touched = unique([
    ...wanted,
    ...people.flatMap(({ joined = [], left = [] }) => [...joined, ...left]),
  ]);
  for (const name of touched) {
    const group = groups.get(name) ?? {
      path: groupPath(name),
      settings: new Map([['description', name]]),
      members: [],
    };
    const those = (list: 'joined' | 'left'): string[] =>
      people.flatMap((person) => (person[list]?.includes(name) ? person.name : []));
    const members = unique([...group.members, ...those('joined')]).filter(
      (one) => !those('left').includes(one),
    );
    if (!groups.has(name) || !isDeepStrictEqual(members, group.members))
      Object.assign(changes, withMembers(group, 'members', members));
  }
  return changes;
}
