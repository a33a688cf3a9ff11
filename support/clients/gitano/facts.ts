// What a Gitano server tells its administrator over ssh.
/* eslint-disable @typescript-eslint/no-require-imports -- a command starts sooner without the engine */

import pMap from 'p-map';
import { ADMIN_REF } from '../../../lib/gitano/vocabulary';
import { some, unique } from '../../../lib/model/lists';
import type { ServerFacts } from '../../../lib/model/snapshot';
import type { Ssh } from '../../ssh/ssh';
import { fetchFiles } from '../files';
import type { Asking, Server } from '../server';

/** Commands at a time. sshd allows ten on a connection. */
const AT_ONCE = 6;

/** An administrator's `ls` shows every repository, unless the rules hide one. `as` shows who else lists it. */
export async function gitanoOverSsh(
  server: Server,
  admin: Ssh,
  { scratch, isBrief, isWanted }: Asking,
): Promise<ServerFacts> {
  const own = await server.rightsOf(admin);
  if (isBrief)
    return { repositories: [...own.keys()].map((name) => ({ name })), listedOnlyBy: 'admin' };
  const { repositoryWith } =
    require('../../../lib/gitano/snapshot') as typeof import('../../../lib/gitano/snapshot');
  const { names: users } = await server.list(admin, 'user');
  const theirs = await pMap(users, (user) => server.rightsOf(admin, user).catch(() => own), {
    concurrency: AT_ONCE,
  });
  const names = unique([own, ...theirs].flatMap((rights) => [...rights.keys()]));
  const unread: string[] = [];
  const repositories = await pMap(
    names.filter(isWanted),
    async (name) => {
      const place = { repository: name, ref: ADMIN_REF, scratch };
      const { outcome, files } = await fetchFiles(server, admin, place);
      if (outcome === 'allowed') return repositoryWith(name, files);
      unread.push(name);
      return { name };
    },
    { concurrency: AT_ONCE },
  );
  const gap = `The snapshot lacks the settings of ${some(unread.sort())}, which the administrator cannot read.`;
  return { repositories, gaps: unread.length > 0 ? [gap] : [] };
}
