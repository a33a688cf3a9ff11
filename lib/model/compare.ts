// Who gains and who loses what, between two versions of a site.
import { changesIn, furtherChanges, type Change } from './compare-changes';
import { loginChanges, type KeyChange, type Login } from './compare-keys';
import { unsettled } from './compare-scope';
import { unique, uniqueBy } from './lists';
import { THE_PUBLIC, type Person, type Repository } from './question';
import type { Site } from './site';
import { repositoriesToCome, surveyAround, unless } from './survey-site';

export interface Difference {
  people: Person[];
  repositories: Repository[];
  changes: Change[];
  keys: KeyChange[];
  /** What could not be compared. With none of these, and no changes, the two are proved the same. */
  beyond: string[];
}

/** Only this user, or only this repository. */
export interface Choice {
  user?: string;
  repository?: string;
}

/** Open the newer site with the older's repositories. Without an older one, all access is a gain. */
export async function compare(
  older: Site | undefined,
  newer: Site,
  { user, repository }: Choice = {},
): Promise<Difference> {
  const sites = older ? [newer, older] : [newer];
  const beyond = new Set<string>();
  const inAny = <T>(list: (site: Site) => T[], keyOf: (item: T) => unknown): T[] =>
    uniqueBy(sites.flatMap(list), keyOf);
  const isWanted = (name: string, wanted = name): boolean => name === wanted;
  const people = [
    ...inAny((site) => site.people, nameOf).map((person) => ({ ...person, keys: undefined })),
    THE_PUBLIC,
    ...(user === undefined ? inAny((site) => site.peopleToCome(), toComeOf) : []),
  ].filter(({ name }) => isWanted(name, user));
  const known = inAny((site) => site.repositories, nameOf).filter(({ name }) =>
    isWanted(name, repository),
  );
  const isKnown = repository !== undefined && known.length > 0;
  const repositories = [
    ...known,
    ...(isKnown ? [] : await repositoriesToCome(sites, beyond, repository)),
  ];

  const logins = loginChanges(older, newer);
  const loginOf = ({ name, toCome, isPublic }: Person): Login | undefined =>
    toCome || isPublic ? undefined : logins.get(name);
  const changes: Change[] = [];
  for (const scope of unsettled(sites, { people, repositories }, (one) => !!loginOf(one)))
    for (const change of changesIn(await surveyAround(sites, scope, beyond), people, loginOf))
      changes.push(change);
  const places = new Map(repositories.map((one, at) => [one, at]));
  changes.sort((a, b) => Number(places.get(a.repository)) - Number(places.get(b.repository)));
  const keys = [...logins].flatMap(([name, login]) => (isWanted(name, user) ? login.changes : []));

  const remainder = older && (await unless(newer.remainder(older), beyond));
  const questions = (remainder?.questions ?? []).filter(
    (one) =>
      isWanted(one.person.name, user) &&
      isWanted(one.repository.name, repository) &&
      // All that they gain or lose is shown already.
      !loginOf(one.person)?.barred.some(Boolean),
  );
  const rest = older ? await furtherChanges([older, newer], questions, people, changes) : [];
  const uncompared = unique([...beyond, ...(remainder?.uncompared ?? [])]);
  return { people, repositories, changes: [...changes, ...rest], keys, beyond: uncompared };
}

export const isProvedSame = ({ changes, keys, beyond }: Difference): boolean =>
  changes.length + keys.length + beyond.length === 0;

const nameOf = ({ name }: { name: string }): string => name;
const toComeOf = ({ toCome }: Person): unknown => toCome;
