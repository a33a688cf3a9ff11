// The feature that a live server can be asked as well: who gets in, at each door.
import { scenarioFor, wrapped, type Feature, type Scenario } from '../gherkin';
import { unique } from '../lists';
import { isSet } from '../sets';
import { whoCanWhere, type Sentences } from './claims';
import { atDoor, DOORS, READ, START_PUSH } from './phrases';
import type { Study } from './policies';
import { shortened } from './repositories';

/** A live Gitolite does not say who made a repository, or who has a role in it. */
const needsSandbox = (claim: string): boolean => /\bits (creator|[A-Z])/.test(claim);

/** A step with no set in it is about the scenario's own repository, unless the site's is introduced. */
function introductions(claims: string[]): string[] {
  const names = claims.flatMap(
    (claim) => /^anonymous can clone (\S+) using /.exec(claim)?.[1] ?? [],
  );
  return unique(names.filter((name) => !isSet(name))).map((name) => `the site repository ${name}`);
}

const scenario = (title: string, claims: string[], tags?: string[]): Scenario[] =>
  scenarioFor(title, claims, { given: introductions(claims), tags });

/** A live run skips the rest of a scenario at repositories of which it has none yet, so those stand apart. */
function liveScenarios(title: string, all: Sentences[]): Scenario[] {
  const live = ({ claims }: Sentences): string[] => claims.filter((one) => !needsSandbox(one));
  return [
    ...scenario(title, all.filter(({ areToCome }) => !areToCome).flatMap(live)),
    ...all
      .filter(({ areToCome }) => areToCome)
      .flatMap((one) => scenario(`${title}: ${shortened(one.repositories)}`, live(one))),
  ];
}

export function doorsFeature(study: Study): Feature {
  const [readers, pushers] = [whoCanWhere(study, READ), whoCanWhere(study, START_PUSH)];
  const others = [...readers, ...pushers].flatMap(({ claims }) => claims.filter(needsSandbox));
  return {
    title: 'Who gets in',
    about: wrapped('These only read, and push by dry run, so a live server can be asked them too.'),
    scenarios: [
      ...liveScenarios('who can read', readers),
      ...liveScenarios('who can push at all', pushers),
      ...DOORS.flatMap((door) =>
        liveScenarios(`what the public can read ${atDoor(door)}`, whoCanWhere(study, door)),
      ),
      ...scenario('creators and roles, which only a sandbox shows', others, ['sandbox']),
    ],
  };
}
