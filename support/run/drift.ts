// Signs that the rules were edited on the server. Any push to the admin repository would undo that.
// With ACL_SERVER_SHELL, `gitano-acl diff --live` compares the rules themselves.

import pMap from 'p-map';
import {
  couldBeExplained,
  mismatchesOf,
  shutToAll,
  type Mismatch,
  type Observed,
} from '../../lib/model/compare-live';
import { THE_PUBLIC, type Repository } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { isTestName } from '../cleanup/suffix';
import { DAEMON } from '../clients/git-requests';
import { quoting } from '../errors';
import { adminOf, type Target } from './target';

/** These bound the time that the check takes on a large site. */
const MOST_REPOSITORIES = 200;
const MOST_USERS = 25;
const SHOWN = 5;

/** Where the server treats someone otherwise than its admin repository says. `shut` are the repositories that it offers no one. */
async function driftOf(target: Target): Promise<{ sure: Mismatch[]; shut: Set<string> }> {
  const { server } = target;
  const [site, admin] = await Promise.all([target.model(), target.adminName()]);
  const repositories = site.repositories.filter(isReal).slice(0, MOST_REPOSITORIES);
  const users = site.people.filter((one) => one.name !== admin && isReal(one)).slice(0, MOST_USERS);
  const [own, others, doors] = await Promise.all([
    server.rightsOf(adminOf(target)),
    pMap(
      users,
      async (person) => ({ person, rights: await server.rightsOf(adminOf(target), person.name) }),
      { concurrency: 2 },
    ).catch(() => []),
    shutDoors(target, site, repositories).catch(() => []),
  ]);
  const observed: Observed[] = [{ person: { name: admin, groups: [] }, rights: own }, ...others];
  const all = [...(await mismatchesOf(site, observed, repositories)), ...doors];
  // The model has no account for an administrator whom the server knows by other means.
  const isKnown = site.people.some(({ name }) => name === admin);
  const sure: Mismatch[] = [];
  for (const one of isKnown ? all : [])
    if (sure.length < MOST_REPOSITORIES && !(await couldBeExplained(site, one))) sure.push(one);

  return { sure, shut: shutToAll(sure, observed) };
}

export const driftSigns = async (target: Target): Promise<string[]> =>
  (await driftOf(target)).sure.map(signOf);

/** Each with its cure. A server that will not say is given the benefit of the doubt. */
export async function driftObstacles(target: Target): Promise<string[]> {
  const { server, kind } = target;
  const { sure, shut } = await driftOf(target);
  const signs = sure.filter(({ repository }) => !shut.has(repository.name));
  const headline = `The server's rules are not those in ${server.adminRepository}, and the suite's push would replace them. Commit what was edited in ~/.gitolite/conf on the server. With ACL_SERVER_SHELL, "gitano-acl diff --live" shows all. Against what ${server.adminRepository} says:`;
  const closed = `The server's rules may not be those in ${server.adminRepository}. ${kind.whenShutToAll}`;
  return [
    ...(signs.length > 0 ? [quoting(headline, ...signs.slice(0, SHOWN).map(signOf))] : []),
    ...(shut.size > 0
      ? [
          quoting(
            closed,
            ...sure
              .filter((one) => !signs.includes(one))
              .slice(0, SHOWN)
              .map(signOf),
          ),
        ]
      : []),
  ];
}

const isReal = ({ name }: { name: string }): boolean => !isTestName(name);

const signOf = ({ person, right, repository, expected }: Mismatch): string =>
  person.isPublic
    ? `git:// does not serve ${repository.name}`
    : `${person.name} ${expected.allowed ? 'cannot' : 'can'} ${right} ${repository.name}`;

/** What the rules open to git://, and it does not serve. The push would open those. */
async function shutDoors(target: Target, site: Site, all: Repository[]): Promise<Mismatch[]> {
  const door = target.doors.git;
  if (!('url' in door)) return [];
  const open = await mismatchesOf(
    site,
    [{ person: THE_PUBLIC, door: 'git', rights: new Map() }],
    all,
  );
  const { session } = adminOf(target);
  const served = await pMap(
    open,
    ({ repository }) => DAEMON.opens(session, `${door.url}/${repository.name}.git`),
    { concurrency: 4 },
  );
  // A site that serves nothing, and grants `daemon` nothing by name, has that feature turned off.
  const isInUse =
    served.includes(true) || open.some(({ expected }) => /\bdaemon\b/.test(expected.reason ?? ''));
  return open.filter((_, at) => isInUse && !served[at]);
}
