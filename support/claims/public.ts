// The claims about what is public, over the whole site.
import { PUBLIC } from '../../lib/model/question';
import { isSet } from '../../lib/model/sets';
import { readDeed } from '../gherkin/policy-cells';
import type { AclWorld } from '../world';
import { conclude, examine, proofOf, type Finding } from './prove';
import { readClaimants, readStatement } from './statement';

function examinePublic(
  world: AclWorld,
  can: boolean,
  repositories: string,
  isOfToday = false,
): Promise<Finding[]> {
  const statement = readStatement(readClaimants(PUBLIC, can), readDeed('clone', repositories));
  return examine(world, { ...statement, claim: { ...statement.claim, isOfToday } });
}

export async function provePrivate(world: AclWorld, repositories: string): Promise<void> {
  conclude(world, (await examinePublic(world, false, repositories)).map(proofOf));
}

/** A list of single names says nothing of those that are to come. */
export async function proveExactlyPublic(world: AclWorld, listed: string[]): Promise<void> {
  if (listed.length === 0) return provePrivate(world, 'any repository');
  const isOfToday = !listed.some(isSet);
  const findings = await examinePublic(world, true, listed.join('; '), isOfToday);
  const others = `any repository except ${listed.join(', ')}`;
  findings.push(...(await examinePublic(world, false, others, isOfToday)));
  conclude(world, findings.map(proofOf), 'These are not exactly the public repositories:');
}
