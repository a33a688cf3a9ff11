// Where the rules let the administrator give nobody a key, no scenario can create a user.
import type { Scenario, WrittenStep } from '../gherkin';
import { SOME_USER } from './phrases';
import { homeOf, type Study } from './policies';
import { ADMINISTRATION } from './site';

export const NO_KEYS =
  'The rules do not let an administrator give a new user a key, so the scenarios that create a user are left out. Those are about accounts, groups, the graveyard, and the rules of a repository.';

export async function canGiveKeys({ site, policies }: Study): Promise<boolean> {
  const home = homeOf(policies);
  if (!home) return true;
  const [repository] = home.kind.variants;
  const person = { name: 'admin', groups: [repository.name], isSupposed: true };
  const action = { name: 'add-key', target: SOME_USER, way: { words: '', as: SOME_USER } };
  return (await site.ask([{ person, repository, action }])).every(({ allowed }) => allowed);
}

const isCast = ({ line }: WrittenStep): boolean => line === 'Given these people:';

/** A table holds without its people in several groups, and then covers less. */
export const withoutNewUsers = (scenarios: Scenario[]): Scenario[] =>
  scenarios
    .filter(({ title }) => !ADMINISTRATION.some((part) => part.title === title))
    .filter(({ steps }) => !steps.some(({ line }) => line.startsWith('Given a user ')))
    .map((scenario) => ({ ...scenario, steps: scenario.steps.filter((step) => !isCast(step)) }));
