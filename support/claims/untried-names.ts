// A hook or a VREF may refuse any ref or file by its name, which no search can foresee.

import { groupBy, some } from '../../lib/model/lists';
import { all, is, not } from '../../lib/model/logic/formula';
import { oneOf } from '../../lib/model/logic/language';
import { canHold } from '../../lib/model/logic/search';
import { inNames } from '../../lib/model/members';
import { argumentVariable } from '../../lib/model/scenes';
import { Broken } from '../errors';
import type { Inquiry } from './inquiry';
import type { Trial } from './trial';

/** For a "can" whose trials all passed. Throws Broken if such a program has a say, and a set has names that were not tried. */
export function checkNoneUntried({ site, claim }: Inquiry, trials: Trial[]): void {
  const cases = trials.map((trial) => trial.case);
  const scenes = groupBy(cases, ({ question: { person, repository } }) =>
    String([person.name, repository.name]),
  );
  for (const same of scenes) {
    const doubt = same.find(({ verdict }) => verdict.doubt)?.verdict.doubt;
    for (const [key, { sort, set }] of doubt ? Object.entries(claim.arguments) : []) {
      if (sort !== 'ref' && sort !== 'path') continue;
      const tried = same.flatMap((one) => one.arguments[key] ?? []);
      const name = argumentVariable(site, key, sort);
      const inSet = inNames(site, set, name, sort, same[0].question.person);
      if (!canHold(all(inSet, not(is(name, oneOf(tried)))))) continue;
      const cure = site.howToDismiss(doubt as string);
      throw new Broken(
        `This cannot be proved, as it rests on ${doubt}. That allowed ${some(tried, 3)}, but may refuse others of "${set.text}". Name each one${cure ? `. Or, if it refuses nothing that a step claims, ${cure}` : ''}.`,
      );
    }
  }
}
