// On a live server the sets hold its real users and repositories, and it is asked about each of them.
import pMap from 'p-map';
import { unique } from '../../lib/model/lists';
import { THE_PUBLIC, type Person, type Repository } from '../../lib/model/question';
import { BadSet, itemsOf } from '../../lib/model/sets';
import { candidatesFor, claimOf, isCreation } from '../../lib/model/sets-claim';
import {
  checkPeople,
  isRelative,
  isVaried,
  repositoriesIn,
  stepName,
} from '../../lib/model/sets-members';
import { cgitIndex, sweepDoors } from '../actions/public/whole-site';
import { repositoriesOf } from '../actions/public/site-list';
import { rightsOf } from '../actions/site-users';
import { isTestName } from '../cleanup/suffix';
import { Broken, Unchecked } from '../errors';
import { openAtFirst } from '../run/first-look';
import { proveOneByOne } from './one-by-one';
import type { Finding, Inquiry } from './prove';
import { caseWords, doorsFor, hasPublicDoor, tryCase } from './trial';

const AT_ONCE = 4;
const CURE = 'Tag the scenario @sandbox, or try these rules on a sandbox with ACL_RULESET.';

/** `world` is one that was set aside, as the site's users and repositories are all introduced in it. */
export async function proveLive(inquiry: Inquiry): Promise<Finding> {
  const { world, statement } = inquiry;
  const { claim } = statement;
  if (isCreation(claim))
    throw new Broken(`A live server cannot be asked who could create a repository. ${CURE}`);
  if (world.target.kind.hasRoles && isRelative(claim.people))
    throw new Broken(`A live server does not say who made each repository, or has a role. ${CURE}`);
  const action = { name: claim.verbs[0]?.name ?? '', door: claim.door };
  const doors = hasPublicDoor(action) ? doorsFor(world, action) : [];
  const people = [...(await usersOf(inquiry)), THE_PUBLIC];
  const covered = people.filter(
    (person) => isRelative(claim.people) || claimOf(claim, person) !== undefined,
  );
  const users = covered.filter((person) => world.people.isOutOfReach(stepName(person)));
  if (covered.length === 1 && covered[0]?.isPublic && hasPublicDoor(action) && doors.length === 0)
    throw new Unchecked('no public door is set');

  // Each user's list has all that they can reach, and may show what the administrator's does not.
  world.memory.rights = new Map();
  const lists = await pMap(users, ({ name }) => rightsOf(world, name), { concurrency: AT_ONCE });
  const isSwept = action.name === 'read' && covered.includes(THE_PUBLIC) && doors.length > 0;
  const index = isSwept ? await cgitIndex(world, doors) : new Set<string>();
  const more = new Set(index);
  for (const list of lists) for (const name of list.keys()) more.add(name);
  const reals = await repositoriesFor(inquiry, await repositoriesOf(world, more));
  const repositories = [...reals.keys()];
  checkPeople(claim.people, [...people, ...inquiry.roster], repositories, claim.isExclusive);
  const swept = isSwept ? await sweepDoors(world, doors, [...reals.values()], index) : undefined;

  const finding = await proveOneByOne(inquiry, { people, repositories }, async (one) => {
    const real = reals.get(one.repository) as string;
    if (one.person.isPublic && doors.length === 0 && claim.isExclusive && !one.wanted)
      return undefined;
    if (one.person.isPublic && swept) {
      // The run's own pushes may have shut a door that stood open before.
      const earlier = openAtFirst().filter(
        ({ repository, door }) => repository === real && doors.includes(door),
      );
      const now = swept.open.get(real) ?? [];
      const ways = now.length > 0 || one.wanted ? now : earlier.map(({ how }) => how);
      const why = `${one.repository.name} is ${ways.length > 0 ? `public: ${ways.join('; ')}` : 'served at no public door'}`;
      return { words: caseWords(statement, one, ways.length > 0), allowed: ways.length > 0, why };
    }
    if (world.ledger.real('repository', one.repository.name) !== real)
      throw twins('repository', one.repository.name);
    return tryCase(world, statement, one);
  });
  if (swept?.noControl && finding.faults.length === 0) throw swept.noControl;
  const unset = Object.entries(world.target.doors).flatMap(([door, one]) =>
    'unchecked' in one && !claim.door ? `Not over ${door}: ${one.unchecked}.` : [],
  );
  return { ...finding, notes: covered.includes(THE_PUBLIC) ? unset : [] };
}

const twins = (kind: string, name: string): Broken =>
  new Broken(
    `Both this scenario and the site have a ${kind} ${name}. Give the scenario's another name.`,
  );

/** The site's and this scenario's, by their plain names. */
async function usersOf({ world, roster }: Inquiry): Promise<Person[]> {
  const { ledger, names, model } = world;
  const own = ledger.present('user');
  const sites = roster.filter(
    ({ name, toCome, isPublic }) => !toCome && !isPublic && !isTestName(name),
  );
  const twin = sites.find(({ name }) => names.suffix && own.includes(name));
  if (twin) throw twins('user', twin.name);
  const others = sites.filter(({ name }) => !own.includes(name));
  for (const person of others) ledger.adopt('user', stepName(person), person.name);
  const made = await Promise.all(own.map((name) => model.person(name)));
  const plain = (name: string): string => names.plain(name);
  return [
    ...others,
    ...made.map(({ name, groups }) => ({ name: plain(name), groups: groups.map(plain) })),
  ];
}

/** Those that the claim covers, under their plain names, each with its real name. */
async function repositoriesFor(inquiry: Inquiry, all: string[]): Promise<Map<Repository, string>> {
  const { world, site, roster, statement } = inquiry;
  const { claim } = statement;
  const needsDetails = [claim.repositories, claim.people]
    .flatMap(itemsOf)
    .some(({ is }) => ['setting', 'own rules', 'role'].includes(is));
  const own = world.ledger
    .present('repository')
    .map((name) => world.ledger.real('repository', name));
  const read = async (real: string): Promise<[Repository, string]> => {
    const name = world.names.plain(real);
    if (!own.includes(real) && world.ledger.stateOf('repository', name) !== 'present')
      world.ledger.adopt('repository', name);
    const found = await (needsDetails ? world.model : site).repository(real);
    return [{ ...found, name, toCome: undefined }, real];
  };
  const reals = new Map(await pMap(unique([...all, ...own]), read, { concurrency: AT_ONCE }));
  const among = (others: Repository[]): Repository[] =>
    repositoriesIn(claim.repositories, [...reals.keys(), ...others], roster);
  const members = await Promise.resolve([])
    .then(among)
    // An exception may be of repositories that nobody has created yet, and so may one of the rules' own patterns.
    .catch(async (error: unknown) => {
      if (!(error instanceof BadSet)) throw error;
      const all = await (claim.repositories.except
        ? candidatesFor(site, claim)
        : site.repositoriesToCome({ varied: isVaried(claim.repositories) }));
      return among(all.filter(({ toCome }) => toCome));
    });
  if (members.every(({ toCome }) => toCome))
    throw new Unchecked(`the server lists no repository in ${claim.repositories.text}`);
  return new Map(members.flatMap((one) => (one.toCome ? [] : [[one, reals.get(one) as string]])));
}
