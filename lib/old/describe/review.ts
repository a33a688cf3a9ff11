// A scenario for each thing that lint doubts.
import type { Finding } from '../../model/finding';
import type { Feature, Scenario } from './gherkin';

/** `shown` is a scenario that shows what the doubted line does today. */
export function doubted<S extends Scenario>({ file, line, check, message }: Finding, shown: S): S {
  return {
    ...shown,
    title: `${file}:${line}, ${check.replaceAll('-', ' ')}`,
    tags: ['review', ...shown.tags],
    about: [`Lint says: ${message}.`],
  };
}

export const reviewFeature = <S extends Scenario>(scenarios: S[]): Feature<S> => ({
  name: 'review',
  title: 'Rules to look at again',
  about: [
    'Each scenario is about a line that gitano-acl lint doubts, and records what the rules do today. If that is what you meant, remove its tag. If not, write what you meant, and mend the rules until it passes.',
  ],
  scenarios,
});
