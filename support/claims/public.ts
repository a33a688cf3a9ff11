// The claims about what is public, and about all that someone can read.

import type { Claim } from '../../lib/model/claim';
import { PUBLIC } from '../../lib/model/question';
import { isSet, itemsOf, parseRepositories } from '../../lib/model/sets';
import type { AclWorld } from '../world';
import { inAnySteps } from './listed';
import { conclude, findingsOn, proofFor, proofOf, prove } from './prove';
import { deedFor, readStatement, type Statement } from './statement';

const reading = (
  people: string,
  can: boolean,
  repositories: string,
  scope: Claim['scope'],
): Statement =>
  readStatement(
    people,
    can,
    deedFor(`${people === PUBLIC ? 'clone' : 'read'} {repository}`, repositories),
    scope,
  );

/** The same statement, about every repository outside the set. */
function outside(people: string, repositories: string, scope: Claim['scope']): Statement {
  const statement = reading(people, false, 'any repository', scope);
  const except = parseRepositories(repositories);
  for (const claim of statement.claims)
    claim.repositories = {
      ...claim.repositories,
      text: `any repository except ${repositories}`,
      except,
    };
  return statement;
}

export const provePrivate = (
  world: AclWorld,
  repositories: string,
  scope: Claim['scope'],
): Promise<void> => prove(world, [reading(PUBLIC, false, repositories, scope)]);

/** They can read these, and nothing else. */
export const proveReadsOnly = (
  world: AclWorld,
  people: string,
  repositories: string,
  scope: Claim['scope'],
): Promise<void> =>
  prove(world, [reading(people, true, repositories, scope), outside(people, repositories, scope)]);

/** A setting, or rules of their own, is only a condition: a repository that meets it need not be public. */
export function proveOnlyPublic(
  world: AclWorld,
  repositories: string,
  scope: Claim['scope'],
): Promise<void> {
  const isCondition = itemsOf(parseRepositories(repositories)).some(
    ({ is }) => is === 'setting' || is === 'own rules',
  );
  return isCondition
    ? prove(world, [outside(PUBLIC, repositories, scope)])
    : proveReadsOnly(world, PUBLIC, repositories, scope);
}

/** If only single names are listed, the claim covers what exists, and no repository to come. */
export async function proveExactlyPublic(
  world: AclWorld,
  listed: string[],
  given: Claim['scope'],
): Promise<void> {
  if (listed.length === 0) return provePrivate(world, 'any repository', given);
  const [repositories, scope] = [listed.join('; '), listed.some(isSet) ? given : 'existing'];
  const unlisted = outside(PUBLIC, repositories, scope);
  const served = await proofFor(world, reading(PUBLIC, true, repositories, scope));
  const findings = await findingsOn(world, unlisted);
  if (scope === 'existing' && findings.every(({ faults }) => faults.length === 0)) {
    const others = findings.flatMap(({ covered }) => covered.repositories.map(({ name }) => name));
    findings.push(...(await inAnySteps(world, unlisted, given, 'repositories', others)));
  }
  const proofs = [served, await proofOf(findings)];
  conclude(world, proofs, 'These are not exactly the public repositories:');
}
