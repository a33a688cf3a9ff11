// What a Gitolite server tells its administrator over ssh.

import pMap from 'p-map';
import { usersOf } from '../../../lib/gitolite/conf/statements';
import { isUserName, rolesIn } from '../../../lib/gitolite/conf/tables';
import { repositoryOf } from '../../../lib/gitolite/repositories';
import { PUBLIC_READERS } from '../../../lib/gitolite/site/names';
import { some, unique, uniqueBy } from '../../../lib/model/lists';
import type { Repository } from '../../../lib/model/question';
import type { ServerFacts } from '../../../lib/model/snapshot';
import { Broken, quoting } from '../../errors';
import type { Ssh } from '../../ssh/ssh';
import { countLines, type Asking } from '../server';
import { ask, greeted } from './replies';
import { ADMIN_REPOSITORY } from './wild-repositories';

/** Commands at a time. sshd allows ten on a connection. */
const AT_ONCE = 6;
/** A line of `info -lc`. Only a wild repository has a creator. */
const LISTED = /^ [R ] [W ]\t(\S+)[ \t]*(\S*)/gm;
const BY_SHELL = 'Set ACL_SERVER_SHELL to read it all.';

export async function gitoliteOverSsh(
  admin: Ssh,
  { files, isWanted }: Asking,
): Promise<ServerFacts> {
  const [own, help] = await Promise.all([
    ask(admin, ['info', '-lc'], countLines),
    admin.run(['help']),
  ]);
  const name = greeted(own.said);
  if (!name)
    throw new Broken(quoting("The server's list of repositories cannot be read:", own.said));
  const commands = [...help.stdout.matchAll(/^\t(\w[-\w.]*)$/gm)].map(([, one = '']) => one);
  const hasSudo = commands.includes('sudo');
  const as = async (user: string, ...words: string[]): Promise<string | undefined> => {
    if (user !== name && !hasSudo) return undefined;
    const reply = await admin.run(user === name ? words : ['sudo', user, ...words], '', countLines);
    return reply.status === 0 ? reply.stdout : undefined;
  };
  const others = unique([...usersOf(files, []), ...PUBLIC_READERS]).filter(
    (user) => user !== name && isWanted(user),
  );
  const lists = await pMap(others, (user) => as(user, 'info', '-lc'), { concurrency: AT_ONCE });
  const listed = [own.said, ...lists].flatMap((list = '') => [...list.matchAll(LISTED)]);

  const unread: string[] = [];
  const repositories = await pMap(
    uniqueBy(listed, ([, repository]) => repository),
    async ([, repository = '', creator = '']): Promise<Repository> => {
      // The conf has the roles of one that `template-data` made.
      if (!isUserName(creator) || creator === ADMIN_REPOSITORY) return { name: repository };
      const perms = await as(creator, 'perms', repository, '-l');
      if (perms === undefined && isWanted(repository)) unread.push(repository);
      const roles = rolesIn(perms?.split('\n') ?? []);
      return repositoryOf(repository, { creator, templates: [], roles });
    },
    { concurrency: AT_ONCE },
  );
  const hasAll = lists.every((list) => list !== undefined);
  const [, gitolite = '', git = ''] = /running gitolite3 (.+) on git (\S+)/.exec(own.said) ?? [];
  return {
    versions: { gitolite, git },
    commands,
    listedOnlyBy: hasAll ? undefined : name,
    repositories,
    gaps: [
      `The snapshot has only the repositories that ${hasAll ? 'some user' : name} lists, and not the rc file, git's settings or the rules in force. ${BY_SHELL}`,
      ...(unread.length > 0 ? [`The snapshot lacks the roles in ${some(unread.sort())}.`] : []),
    ],
  };
}
