// Whom and what to ask a Gitano site's rules about.
import { ADMIN_GROUP, ADMIN_REPOSITORY, MAIN_RULES } from '../../gitano/vocabulary';
import type { Match } from '../../gitano/lace/syntax';
import type { Accounts } from '../../gitano/sandbox/accounts';
import { pairsOf, unique } from '../../model/lists';
import { PUBLIC, type Person, type Subjects } from '../model';
import { examplePeople } from '../samples';
import { groupFacts, targetsIn } from './site-commands';
import { exampleRepositories, groupsIn, NEW_SETTINGS, usersIn } from './examples';
import { factsOf, type GitanoRepository } from './requests';
import type { SiteRules } from './site-rules';

export const ADMIN_CHECKOUT: GitanoRepository = { name: ADMIN_REPOSITORY, settings: NEW_SETTINGS };
/** With more groups than this, there are too many pairs of them to try. */
export const MOST_PAIRED = 12;

export const withOwnRules = (
  repository: GitanoRepository,
  text: string,
  given?: string,
): GitanoRepository => ({
  ...repository,
  rules: new Map([[MAIN_RULES, text]]),
  given: [repository.given, given].filter(Boolean).join(', '),
});

export function repositoriesOf(
  matches: Match[],
  { repository, unborn }: Subjects,
  real?: GitanoRepository[],
): GitanoRepository[] {
  const known = real ?? [ADMIN_CHECKOUT];
  const { named } = exampleRepositories(matches, repository);
  if (unborn) return [...known, ...named];
  if (repository === undefined) return real ?? [...known, ...named];
  return real || repository === ADMIN_REPOSITORY ? known : named;
}

/** The users of every version, the public, and examples if they are wanted or there are no users. */
export function peopleOf(
  rules: SiteRules[],
  versions: Accounts[],
  repositories: GitanoRepository[],
  { unborn }: Subjects,
): Person[] {
  const users = unique(versions.flatMap((accounts) => [...accounts.users.keys()])).sort();
  const real = [...users, PUBLIC].map((name) => ({ name, groups: [] }));
  if (!unborn && users.length > 0) return real;

  const matches = rules.flatMap((one) => one.matches);
  const circumstances = [
    ...repositories.filter(({ example }) => example).map(factsOf),
    ...targetsIn(matches, 'group').named.map(groupFacts),
  ];
  const named = unique(rules.flatMap((one) => groupsIn(one, circumstances).named));
  const nested = versions.flatMap(({ groups }) =>
    [...groups.values()].flatMap(({ subgroups }) => subgroups),
  );
  const paired = named.filter((group) => group !== ADMIN_GROUP);
  const kinds = [
    [],
    ...unique([...named, ...nested]).map((group) => [group]),
    ...(unborn && paired.length <= MOST_PAIRED ? pairsOf(paired) : []),
  ];
  const strangers = usersIn(matches).named.filter((name) => !users.includes(name));
  return [
    ...real,
    ...examplePeople(kinds, [...users, ...strangers]),
    ...strangers.map((name) => ({ name, groups: [], example: `a new user ${name}` })),
  ];
}
