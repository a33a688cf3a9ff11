// The feature that a live server can be asked as well: who gets in, at each door.
import { withKeyword, wrapped, type Feature, type Scenario } from '../gherkin';
import { whoCanWhere } from './claims';
import { DOORS, READ, START_PUSH, type Deed } from './phrases';
import type { Study } from './policies';

export function doorsFeature(study: Study): Feature {
  const scenario = (title: string, deeds: Deed[]): Scenario => ({
    title,
    steps: withKeyword(
      'Then',
      deeds.flatMap((deed) => whoCanWhere(study, deed)),
    ),
  });
  return {
    title: 'Who gets in',
    about: wrapped('These only read, and push by dry run, so a live server can be asked them too.'),
    scenarios: [
      scenario('who can read', [READ]),
      scenario('who can push at all', [START_PUSH]),
      scenario('what the public can read, at each door', DOORS),
    ],
  };
}
