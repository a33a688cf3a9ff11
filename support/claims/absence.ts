// The claims that someone has left no trace, and that no other repository is there.
import pMap from 'p-map';
import { repositoryWords } from '../../lib/model/action-words';
import { some } from '../../lib/model/people-words';
import type { Repository } from '../../lib/model/question';
import { isSet, NO_ONE } from '../../lib/model/sets';
import { candidatesFor, rosterOf } from '../../lib/model/sets-claim';
import { repositoriesOutside, stepName } from '../../lib/model/sets-members';
import { didYouMean } from '../../lib/model/suggest';
import { repositoriesOf, unrecorded } from '../actions/public/site-list';
import { uniqueSuffix } from '../cleanup/suffix';
import { Broken } from '../errors';
import { readDeed } from '../gherkin/policy-cells';
import { userName } from '../scenario/names';
import { ADMIN, ANONYMOUS } from '../scenario/people';
import type { AclWorld } from '../world';
import { conclude, examine, untriedProof } from './prove';
import { settleNames } from './site-names';
import { readClaimants, readStatement } from './statement';

/** It holds of a name that the site never had, so the log offers any that is spelt nearly so. */
export async function proveNoAccess(world: AclWorld, who: string): Promise<void> {
  if (isSet(who) || [ADMIN, ANONYMOUS, 'everyone'].includes(who))
    throw new Broken(
      `This step takes one user's name. For others, write "${who} can't clone any repository".`,
    );
  const { sandbox, kind } = world.target;
  const site = await world.site();
  const name = world.ledger.stateOf('user', who) ? world.ledger.real('user', who) : userName(who);
  if (!sandbox && world.ledger.stateOf('user', who) === 'present')
    return conclude(world, [
      { covered: '', tried: [], notes: [], against: [`${who} has an account`] },
    ]);
  const person = site.people.find((one) => one.name === name);
  const repositories = await unrecorded(world, () => detailedRepositories(world));
  const { mentions } = kind.engine();
  const traces = [
    ...(person?.keys ?? []).map(({ file }) => `has the key ${file}`),
    ...mentions(site.files, name).map((line) => `is named at ${line}`),
    ...repositories.flatMap((one) => [
      ...rolesOf(name, one).map((role) => `is ${role} ${one.name}`),
      ...(one.rules ? mentions(one.rules, name) : []).map(
        (line) => `is named in ${one.name}, at ${line}`,
      ),
    ]),
    ...(!sandbox && kind.hasRoles ? await unrecorded(world, () => hiddenRoles(world, name)) : []),
  ];
  const mayLogIn = sandbox && person?.keys?.some(({ problem }) => !problem);
  const [login] = mayLogIn
    ? await examine(
        world,
        readStatement(
          readClaimants(stepName(person ?? { name, groups: [] }), false),
          readDeed('log in'),
        ),
      )
    : [];
  const tried = login?.tried ?? [];
  const against = [
    ...traces.map((trace) => `${who} ${trace}`),
    ...(login?.against ?? []).slice(0, 1),
  ];
  const hint = person
    ? ''
    : didYouMean(
        name,
        site.people.map((one) => one.name),
      );
  const proof = {
    covered: `The keys, groups, rules and roles of ${repositories.length} repositories; ${tried.length} tried`,
    tried,
    notes: hint ? [`The site knows no ${who}${hint}`] : [],
  };
  conclude(world, [traces.length > 0 ? { ...proof, against } : proof]);
}

function rolesOf(name: string, { creator, roles = [], settings = {} }: Repository): string[] {
  return [
    ...(creator === name && !Object.values(settings).includes(name) ? ['the creator of'] : []),
    ...roles.flatMap(([role, member]) => (member === name ? `among the ${role} of` : [])),
    ...Object.entries(settings).flatMap(([key, value]) =>
      key !== 'project.description' && [value].flat().includes(name) ? `${key} of` : [],
    ),
  ];
}

async function detailedRepositories(world: AclWorld): Promise<Repository[]> {
  if (world.target.sandbox) return (await world.site()).repositories;
  const aside = world.aside();
  const read = (name: string): Promise<Repository> => {
    if (!aside.ledger.stateOf('repository', aside.names.plain(name)))
      aside.ledger.adopt('repository', name);
    return aside.model.repository(name);
  };
  return pMap(await repositoriesOf(world), read, { concurrency: 4 });
}

/** A live Gitolite shows a role only by what its holder can do and a stranger cannot. */
async function hiddenRoles({ server, admin }: AclWorld, name: string): Promise<string[]> {
  const own = await server.rightsOf(admin, name);
  const anyones = await server.rightsOf(admin, `nobody${uniqueSuffix()}`);
  const more = [...own].filter(([repository, { read, write }]) => {
    const usual = anyones.get(repository);
    return (read && !usual?.read) || (write && !usual?.write);
  });
  return more.length > 0 ? [`has rights of their own in ${some(more.map(([one]) => one))}`] : [];
}

/** Nothing outside the set exists, or could be created. */
export async function proveNoOthers(world: AclWorld, repositories: string): Promise<void> {
  const site = await world.site();
  const statement = readStatement(readClaimants(NO_ONE, true), readDeed('clone', repositories));
  await settleNames(world, site, statement);
  const set = statement.claim.repositories;
  const all = world.target.sandbox
    ? await candidatesFor(site, statement.claim, true)
    : await unrecorded(world, () => detailedRepositories(world));
  const plain = all.map((one) => ({ ...one, name: world.names.plain(one.name) }));
  const others = repositoriesOutside(set, plain, rosterOf(site)).map(repositoryWords);
  const against = others.length > 0 ? [`there is also ${some(others)}`] : [];
  conclude(world, [untriedProof(`${all.length} repositories and kinds of them`, against)]);
}
