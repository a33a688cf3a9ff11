// Claims about how the rules are built, for changes that no table would notice. They read only the rules.

import { ARGUMENTS, type ActionName } from '../../lib/model/action';
import type { Claim } from '../../lib/model/claim';
import { count, inWords, some, uniqueBy } from '../../lib/model/lists';
import { atomsOf, variablesOf } from '../../lib/model/logic/formula';
import type { Open } from '../../lib/model/logic/variable';
import { holdsPerson, holdsRepository } from '../../lib/model/members';
import { anyone, nestedGroups, newcomers, stepName } from '../../lib/model/people';
import type { Repository } from '../../lib/model/question';
import { waysTo } from '../../lib/model/routes';
import { argumentVariable, newRepository, openAction } from '../../lib/model/scenes';
import { checkPeople } from '../../lib/model/set-checks';
import { itemsOf, parsePeople } from '../../lib/model/sets';
import type { Site } from '../../lib/model/site';
import { isTestName } from '../cleanup/suffix';
import { Broken } from '../errors';
import type { AclWorld } from '../world';
import { openInquiry, withPlainErrors } from './inquiry';
import { holdingsAgainst } from './inventory';
import { conclude, untriedProof } from './prove';
import { newKinds, repositorySet, repositoryWords } from './repository-sets';
import { deedFor, readStatement } from './statement';

const holding = (outer: string, inner: string): string => `@${outer} holds @${inner}`;

/** Gives a sentence for each pair of groups. */
export const readNesting = (table: string[][]): string[] =>
  table.flatMap((row) => {
    const [outers = [], inners = []] = row.map(groupsIn);
    if (row.length !== 2 || outers.length === 0 || inners.length === 0)
      throw new Broken(
        'Each row is a group and the groups in it, as in | @staff | @dev and @ops |.',
      );
    return outers.flatMap((outer) => inners.map((inner) => holding(outer, inner)));
  });

/** None, unless the cell is a list of groups. */
function groupsIn(cell: string): string[] {
  const set = cell ? parsePeople(cell) : undefined;
  const names = set?.items.flatMap((item) => (item.is === 'group' ? item.name : [])) ?? [];
  return set && names.length === itemsOf(set).length ? names : [];
}

export async function proveNesting(world: AclWorld, listed: string[] = []): Promise<void> {
  const site = await world.site();
  const found = nestedGroups(site)
    .filter((pair) => !pair.some(isTestName))
    .map((pair) => holding(...pair));
  const against = [
    ...found.filter((one) => !listed.includes(one)),
    ...listed
      .filter((one) => !found.includes(one))
      .map((one) => one.replace('holds', 'does not hold')),
  ];
  conclude(world, [untriedProof(count(site.groups.length, 'group'), against)]);
}

/** Those who have an account. On a live server, that leaves out the users of other runs. */
async function membersOf(world: AclWorld, people: string): Promise<string[]> {
  const { claims, deed } = readStatement(people, true, deedFor('log in'));
  const { site, claim, options } = await openInquiry(world, deed, claims[0] as Claim);
  const known = [...(options.people ?? []), ...site.people.filter(({ name }) => !isTestName(name))];
  const roster = uniqueBy(known, ({ name }) => name);
  checkPeople(site, claim.people, [...roster, ...newcomers(site)], () => []);
  const unknown = itemsOf(claim.people).find(
    (item) => item.is === 'group' && site.serverGroups?.includes(item.name),
  );
  if (unknown)
    throw new Broken(
      `Only the server knows who is in ${unknown.text}, so the rules cannot prove this.`,
    );
  return roster.filter((person) => holdsPerson(site, claim.people, person)).map(stepName);
}

const asGroup = (name: string): string => (name.startsWith('@') ? name : `@${name}`);

/** The group holds these people, and nobody else who has an account. */
export async function proveOnlyMembers(
  world: AclWorld,
  people: string,
  name: string,
): Promise<void> {
  const group = asGroup(name);
  const [listed, members] = await withPlainErrors(() =>
    Promise.all([membersOf(world, people), membersOf(world, group)]),
  );
  const against = holdingsAgainst(group, members, listed);
  conclude(world, [untriedProof(`${group}: ${count(members.length, 'member')}`, against)]);
}

export async function proveApart(world: AclWorld, ...names: [string, string]): Promise<void> {
  const groups = names.map(asGroup);
  const [first = [], second = []] = await withPlainErrors(() =>
    Promise.all(groups.map((group) => membersOf(world, group))),
  );
  const shared = first.filter((one) => second.includes(one));
  const against = shared.length > 0 ? [`${inWords(groups)} both hold ${some(shared)}`] : [];
  conclude(world, [untriedProof(count(first.length + second.length, 'member'), against)]);
}

/** `actions` are worth listing for a repository only if some rule is about them. */
export async function proveNoRules(
  world: AclWorld,
  actions: ActionName[],
  repositories: string,
): Promise<void> {
  const { site, set } = await repositorySet(world, repositories);
  const existing = site.repositories.filter((one) => holdsRepository(site, set, one));
  const isRuled = (one: Open<Repository>): boolean =>
    site.actionsIn(one).some((name) => actions.includes(name));
  const toCome = isRuled(newRepository(site)) ? newKinds(site, set) : [];
  const ruled = [...existing, ...toCome].filter(isRuled).map(repositoryWords);
  const against = ruled.length > 0 ? [`there are some in ${some(ruled)}`] : [];
  conclude(world, [
    untriedProof(
      `${count(existing.length, 'repository', 'repositories')}, and any to come`,
      against,
    ),
  ]);
}

const MEMBERSHIPS = [
  'add-user-to-group',
  'remove-user-from-group',
  'add-group-to-group',
  'remove-group-from-group',
] as const;

function looksAtMember(site: Site, name: (typeof MEMBERSHIPS)[number]): boolean {
  const member = argumentVariable(site, 'member', ARGUMENTS[name].member);
  const question = {
    person: anyone(site),
    repository: site.adminRepository,
    action: openAction(site, name),
  };
  const rules = waysTo(site, question)
    .filter(({ route }) => route.steps.every(({ request }) => request.name === name))
    .flatMap(({ checks }) => checks.flat(2));
  return atomsOf(...rules.map(({ when }) => when)).some((atom) =>
    variablesOf(atom).includes(member),
  );
}

export async function proveNoMemberRules(world: AclWorld): Promise<void> {
  const site = await world.site();
  const against = MEMBERSHIPS.some((name) => looksAtMember(site, name))
    ? ['a rule looks at member']
    : [];
  conclude(world, [untriedProof("The site's rules", against)]);
}
