// Claims about how the rules are built, for changes that no table would notice. They read only the rules.
import { repositoryWords } from '../../lib/model/action-words';
import { nestedGroups } from '../../lib/model/people-to-come';
import { some } from '../../lib/model/people-words';
import { itemsOf, NO_ONE, parsePeople } from '../../lib/model/sets';
import { membersOf } from '../../lib/model/sets-claim';
import { count } from '../../lib/model/sets-words';
import { isTestName } from '../cleanup/suffix';
import { Broken } from '../errors';
import { tidyStep } from '../gherkin/phrases';
import { readDeed } from '../gherkin/policy-cells';
import type { AclWorld } from '../world';
import { conclude, untriedProof } from './prove';
import { settleNames } from './site-names';
import { readClaimants, readStatement } from './statement';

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
  const set = cell ? parsePeople(tidyStep(cell)) : undefined;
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

/** `verb` is one that a repository has only if some rule is about it. */
export async function proveNoRules(
  world: AclWorld,
  verb: string,
  repositories: string,
): Promise<void> {
  const site = await world.site();
  const statement = readStatement(readClaimants(NO_ONE, true), readDeed('clone', repositories));
  await settleNames(world, site, statement);
  const all = (await membersOf(site, statement.claim)).repositories;
  const ruled = all.filter((one) => site.verbs(one).some(({ name }) => name === verb));
  const against = ruled.length > 0 ? [`there are some in ${some(ruled.map(repositoryWords))}`] : [];
  conclude(world, [untriedProof(`${all.length} repositories and kinds of them`, against)]);
}

export async function proveNoMemberRules(world: AclWorld): Promise<void> {
  const against = (await world.site()).heeds?.members ? ['a rule looks at member'] : [];
  conclude(world, [untriedProof("The site's rules", against)]);
}
