// The feature that a live server can be asked as well: who gets in, at each door.
import { withKeyword, wrapped, type Feature, type Scenario } from '../gherkin';
import { unique } from '../lists';
import { isSet } from '../sets';
import { whoCanWhere } from './claims';
import { atDoor, DOORS, READ, START_PUSH, type Deed } from './phrases';
import type { Study } from './policies';

/** A live Gitolite does not say who made a repository, or who has a role in it. */
const needsSandbox = (claim: string): boolean => /\bits (creator|[A-Z])/.test(claim);

/** A step with no set in it is about the scenario's own repository, unless the site's is introduced. */
function introductions(claims: string[]): string[] {
  const names = claims.flatMap(
    (claim) => /^anonymous can clone (\S+) using /.exec(claim)?.[1] ?? [],
  );
  return unique(names.filter((name) => !isSet(name))).map((name) => `the site repository ${name}`);
}

export function doorsFeature(study: Study): Feature {
  const about = (deeds: Deed[]): string[] => deeds.flatMap((deed) => whoCanWhere(study, deed));
  const live = (deeds: Deed[]): string[] => about(deeds).filter((claim) => !needsSandbox(claim));
  const scenario = (title: string, claims: string[]): Scenario => ({
    title,
    steps: [...withKeyword('Given', introductions(claims)), ...withKeyword('Then', claims)],
  });
  const others = about([READ, START_PUSH]).filter(needsSandbox);
  return {
    title: 'Who gets in',
    about: wrapped('These only read, and push by dry run, so a live server can be asked them too.'),
    scenarios: [
      scenario('who can read', live([READ])),
      scenario('who can push at all', live([START_PUSH])),
      ...DOORS.map((door) => scenario(`what the public can read ${atDoor(door)}`, about([door]))),
      ...(others.length > 0
        ? [
            {
              ...scenario('creators and roles, which only a sandbox shows', others),
              tags: ['sandbox'],
            },
          ]
        : []),
    ],
  };
}
