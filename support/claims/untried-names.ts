// A hook or a VREF may refuse any ref, file or repository by its name, which no search can foresee.

import type { Case } from '../../lib/model/claim';
import { groupBy, some, unique } from '../../lib/model/lists';
import { all, is, not, type Formula } from '../../lib/model/logic/formula';
import { oneOf } from '../../lib/model/logic/language';
import { canHold } from '../../lib/model/logic/search';
import type { Text } from '../../lib/model/logic/variable';
import { inNames, inRepositories } from '../../lib/model/members';
import { argumentVariable, newRepository, repositoryNames } from '../../lib/model/scenes';
import type { NameSet } from '../../lib/model/sets';
import { Broken } from '../errors';
import type { Inquiry } from './inquiry';
import type { Trial } from './trial';

/** A set of a claim, with the names of it that were tried for one person. */
interface Sample {
  set: NameSet;
  tried: string[];
  /** It holds for the set's other names. */
  untried: Formula;
}

/** For a "can" whose trials all passed. Throws Broken if such a program has a say, and a set has names that were not tried. */
export function checkNoneUntried(inquiry: Inquiry, trials: Trial[]): void {
  const cases = trials.map((trial) => trial.case);
  for (const own of groupBy(cases, ({ question }) => question.person.name)) {
    for (const there of groupBy(own, ({ question }) => question.repository.name)) {
      const doubt = there.find(({ verdict }) => verdict.doubt)?.verdict.doubt;
      if (!doubt) continue;
      const samples = [...ofArguments(inquiry, there), ...ofRepositories(inquiry, there[0], own)];
      const sample = samples.find(({ untried }) => canHold(untried));
      if (!sample) continue;
      const cure = inquiry.site.howToDismiss(doubt);
      throw new Broken(
        `This cannot be proved, as it rests on ${doubt}. That allowed ${some(unique(sample.tried), 3)}, but may refuse others of "${sample.set.text}". Name each one${cure ? `. Or, if it refuses nothing that a step claims, ${cure}` : ''}.`,
      );
    }
  }
}

const isNoneOf = (name: Text, names: string[]): Formula => not(is(name, oneOf(names)));

/** The cases are of one person in one repository. */
function ofArguments({ site, claim }: Inquiry, cases: [Case, ...Case[]]): Sample[] {
  return Object.entries(claim.arguments).flatMap(([key, { sort, set }]) => {
    if (sort !== 'ref' && sort !== 'path') return [];
    const tried = cases.flatMap((one) => one.arguments[key] ?? []);
    const name = argumentVariable(site, key, sort);
    const inSet = inNames(site, set, name, sort, cases[0].question.person);
    return { set, tried, untried: all(inSet, isNoneOf(name, tried)) };
  });
}

/** Each repository that exists is tried, so only a case in a new one stands for others. */
function ofRepositories({ site, claim }: Inquiry, { question }: Case, own: Case[]): Sample[] {
  if (!question.repository.isNew) return [];
  const { name } = newRepository(site);
  const tried = own.map((one) => one.question.repository.name);
  const scene = { person: question.person, repository: { ...question.repository, name } };
  const untried = all(
    inRepositories(site, claim.repositories, scene),
    site.couldBeMade(scene),
    isNoneOf(name, [...tried, ...repositoryNames(site)]),
  );
  return [{ set: claim.repositories, tried, untried }];
}
