// Signs that Gitolite's rules were edited on the server. Any push to gitolite-admin would undo that.
import pMap from 'p-map';
import { expand, usersOf, type Files } from '../../../lib/gitolite/conf/statements';
import { isPlainName } from '../../../lib/old/gitolite/site-conf';
import { quoting } from '../../errors';
import { OWN_CONF } from './checkout';
import { Expectations } from './expectation';
import type { Probe, Rights } from '../server';

export interface Witnesses extends Pick<Probe, 'isPublic' | 'isTestName'> {
  admin: string;
  adminRights: Rights;
  /** Rejects if the server will not say. */
  rightsOf: (user: string) => Promise<Rights>;
}

/** These bound the time that the check takes on a large site. */
const MOST_REPOSITORIES = 200;
const MOST_USERS = 25;
const SHOWN = 5;

export async function driftObstacles(files: Files, witnesses: Witnesses): Promise<string[]> {
  const { admin, adminRights, isPublic, isTestName } = witnesses;
  const conf = new Expectations(files);
  const isOpaque = conf.statements.some(
    (line) =>
      line.kind === 'unknown' ||
      line.text.includes('%HOSTNAME') ||
      (line.kind === 'include' && !line.included.length && !isOursOrOptional(line.text)),
  );
  if (isOpaque || !conf.of('gitolite-admin')(admin, 'W').allowed) return [];

  const named = conf.statements.flatMap((line) =>
    line.kind === 'repo' && !line.subconf ? expand(line.names, conf.groups) : [],
  );
  const repositories = [...new Set([...named, ...adminRights.keys()])]
    .filter((name) => isPlainName(name) && !/CREATOR|^EXTCMD\//.test(name) && !isTestName(name))
    .slice(0, MOST_REPOSITORIES)
    .map((name) => ({ name, expect: conf.of(name) }));

  const compare = (user: string, rights: Rights): string[] =>
    repositories.flatMap(({ name, expect }) =>
      (['read', 'write'] as const).flatMap((right) => {
        const { allowed, isSure } = expect(user, right === 'read' ? 'R' : 'W');
        if (!isSure || allowed === (rights.get(name)?.[right] ?? false)) return [];
        return `${user} ${allowed ? 'cannot' : 'can'} ${right} ${name}`;
      }),
    );

  async function ofUsers(): Promise<string[]> {
    const users = usersOf(files, []).filter((user) => user !== admin && !isTestName(user));
    const ask = async (user: string): Promise<string[]> =>
      compare(user, await witnesses.rightsOf(user));
    const found = pMap(users.slice(0, MOST_USERS), ask, { concurrency: 2 });
    return (await found.catch(() => [])).flat();
  }

  async function ofThePublic(): Promise<string[]> {
    if (!isPublic) return [];
    const open = repositories.flatMap(({ name, expect }) => {
      const { allowed, isSure } = expect('daemon', 'R');
      return allowed && isSure ? name : [];
    });
    const served = await pMap(open, isPublic, { concurrency: 4 }).catch((): boolean[] => []);
    // A site that serves nothing, and grants `daemon` nothing by name, has that feature turned off.
    const isInUse =
      served.includes(true) ||
      conf.statements.some((line) => line.kind === 'rule' && line.users.includes('daemon'));
    const shut = open.filter((_, index) => isInUse && served[index] === false);
    return shut.map((name) => `git:// does not serve ${name}`);
  }

  const signs = [compare(admin, adminRights), ...(await Promise.all([ofUsers(), ofThePublic()]))];
  if (signs.flat().length === 0) return [];
  const headline =
    "The server's rules are not those in gitolite-admin, and the suite's push would replace them. Commit what was edited in ~/.gitolite/conf on the server. Against what gitolite-admin says:";
  return [quoting(headline, ...signs.flat().slice(0, SHOWN))];
}

/** Any other file that gitolite-admin lacks may be on the server. */
const isOursOrOptional = (include: string): boolean =>
  include.includes(OWN_CONF.replace('conf/', '')) || /["'][^/]\S*\*/.test(include);
