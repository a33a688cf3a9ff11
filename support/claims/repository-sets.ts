// Sets of repositories, for the claims that read only the rules.

import type { Claim } from '../../lib/model/claim';
import { uniqueBy } from '../../lib/model/lists';
import { all, atomsOf, not, type Formula } from '../../lib/model/logic/formula';
import { eachKind, searchForExample } from '../../lib/model/logic/search';
import { settle, type Open, type Variable } from '../../lib/model/logic/variable';
import { inRepositories, namedIn } from '../../lib/model/members';
import { anyone } from '../../lib/model/people';
import type { Repository, Scene } from '../../lib/model/question';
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
      (set) => newExample(site, set, true) !== undefined,
      false,
    );
    return { site, set: claim.repositories };
  });

/** A repository that someone could make, and when the set holds it. */
export function newScene(
  site: Site,
  set: NameSet,
): { scene: Open<Scene>; when: Formula; inside: Formula } {
  const opening = { ...NOTHING_OPEN, named: namedIn(set) };
  const { scene, when } = sceneOf(site, anyone(site), newRepository(site), opening);
  return { scene, when, inside: inRepositories(site, set, scene) };
}

/** One that someone could make, inside the set or else outside it. */
export function newExample(site: Site, set: NameSet, isInside: boolean): Repository | undefined {
  const { scene, when, inside } = newScene(site, set);
  const values = searchForExample(all(when, isInside ? inside : not(inside)));
  return values && settle<Repository>(scene.repository, values);
}

/** One of each kind in the set that someone could make. It is slow where there are many patterns. */
export function newKinds(site: Site, set: NameSet): Repository[] {
  const { scene, when, inside } = newScene(site, set);
  const action = { name: 'change-file' } as const;
  const rules = waysTo(site, { ...scene, action }).flatMap(({ checks }) =>
    checks.flat(2).map((line) => line.when),
  );
  const onName = atomsOf(when, ...rules).filter(
    ({ subject, language }) =>
      subject === scene.repository.name &&
      language.gaps.every((gap) => !(gap as Variable).isChoice),
  );
  return uniqueBy(
    [...eachKind(all(when, inside), onName)].map((values) =>
      settle<Repository>(scene.repository, values),
    ),
    ({ name }) => name,
  );
}

export const repositoryWords = ({ name, isNew }: Repository): string =>
  isNew ? `${name} (to come)` : name;
