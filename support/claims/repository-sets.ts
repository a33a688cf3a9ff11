// Sets of repositories, for the claims that read only the rules.

import type { Claim } from '../../lib/model/claim';
import { uniqueBy } from '../../lib/model/lists';
import { all, atomsOf, not } from '../../lib/model/logic/formula';
import { eachKind } from '../../lib/model/logic/search';
import { settle, type Variable } from '../../lib/model/logic/variable';
import { inRepositories, namedIn } from '../../lib/model/members';
import { anyone } from '../../lib/model/people';
import type { Repository } from '../../lib/model/question';
import { waysTo } from '../../lib/model/routes';
import { newRepository, sceneOf } from '../../lib/model/scenes';
import { checkRepositories } from '../../lib/model/set-checks';
import { NO_ONE, type NameSet } from '../../lib/model/sets';
import { NOTHING_OPEN, type Site } from '../../lib/model/site';
import type { AclWorld } from '../world';
import { openInquiry, withPlainErrors } from './inquiry';
import { deedFor, readStatement } from './statement';

/** Throws Broken if a part of the set can hold nothing. */
export const repositorySet = (
  world: AclWorld,
  text: string,
): Promise<{ site: Site; set: NameSet }> =>
  withPlainErrors(async () => {
    const { deed, claims } = readStatement(NO_ONE, true, deedFor('clone {repository}', text));
    const { site, claim } = await openInquiry(world, deed, claims[0] as Claim);
    checkRepositories(
      site,
      claim.repositories,
      (set) => newRepositories(site, set, true).length > 0,
      false,
    );
    return { site, set: claim.repositories };
  });

/** One of each kind that someone could make, among those inside the set or else those outside it. */
export function newRepositories(site: Site, set: NameSet, areInside: boolean): Repository[] {
  const opening = { ...NOTHING_OPEN, named: namedIn(set) };
  const { scene, when } = sceneOf(site, anyone(site), newRepository(site), opening);
  const inside = inRepositories(site, set, scene);
  const action = { name: 'change-file' } as const;
  const rules = waysTo(site, { ...scene, action }).flatMap(({ checks }) =>
    checks.flat(2).map((line) => line.when),
  );
  const onName = atomsOf(when, ...rules).filter(
    ({ subject, language }) =>
      subject === scene.repository.name &&
      language.gaps.every((gap) => !(gap as Variable).isChoice),
  );
  const found = [...eachKind(all(when, areInside ? inside : not(inside)), onName)];
  return uniqueBy(
    found.map((values) => settle<Repository>(scene.repository, values)),
    ({ name }) => name,
  );
}

export const repositoryWords = ({ name, isNew }: Repository): string =>
  isNew ? `${name} (to come)` : name;
