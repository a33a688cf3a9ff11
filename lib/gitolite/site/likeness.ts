// Tells which of the repositories that exist are treated alike.

import { indexesNamed, unique } from '../../model/lists';
import { accepts } from '../../model/logic/language';
import type { Person, Repository } from '../../model/question';
import type { Likeness } from '../../model/site';
import type { Conf } from './conf';
import { ADMIN_REPOSITORY, LEGAL_REPOSITORY } from './names';

/** With these, a repository or a user can have rights by what is said of them elsewhere. */
const FEATURES_ON_NAMES = ['Alias', 'partial-copy', 'upstream', 'Mirroring', 'Shell'];

/** Undefined where its name may matter, as that of a wild one does to whoever could make it again. */
export function likenessOf(
  conf: Conf,
  repository: Repository,
  traitsOf: (person: Person) => string,
): Likeness | undefined {
  const { name, creator, roles } = repository;
  const isSpecial =
    name === ADMIN_REPOSITORY ||
    creator !== undefined ||
    !conf.repositories.has(name) ||
    !accepts(LEGAL_REPOSITORY, name) ||
    FEATURES_ON_NAMES.some((feature) => conf.hasFeature(feature));
  if (isSpecial) return undefined;

  const { rules, settings } = conf.bearings.of(repository);
  const personCalled = (who: string): Person | undefined =>
    conf.people[indexesNamed(conf.people, who)[0] ?? -1];
  // A name that goes into a refex could meet any other refex, and these commands go by rights elsewhere.
  const namesMatter =
    rules.some(({ refex }) => refex.includes('USER')) ||
    ['sudo', 'fork'].some((feature) => conf.hasFeature(feature));
  const users = namesMatter ? [] : unique(rules.map(({ who }) => who)).filter(personCalled);
  const form = JSON.stringify([
    rules.map(({ perm, refex, who }) => [
      perm,
      refex,
      users.includes(who) ? users.indexOf(who) : who,
    ]),
    users.flatMap((user) => personCalled(user) ?? []).map((one) => [one.groups, traitsOf(one)]),
    settings.map(({ key, value }) => [key, value]),
    roles,
    conf.marksOf(repository),
  ]);
  const lines = [form, ...users, ...[...rules, ...settings].map(({ order }) => order)].join();
  return { form, users, lines };
}
