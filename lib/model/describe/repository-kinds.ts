// The repositories to describe: each one that exists, and each kind that could be made.
import { groupBy, uniqueBy } from '../lists';
import { fromGlob, sourceOf } from '../pattern';
import { WHO, type Repository } from '../question';
import type { Site } from '../site';
import { choicesOf } from './cast';
import { settingWords } from './set-words';

export interface RepositoryKind {
  /** The one repository; or for a kind to come, one for each maker and each choice of roles. */
  variants: [Repository, ...Repository[]];
  /** For each setting that sets it apart from others of its name, the items of a set that tell its values apart. */
  conditions: string[][];
}

/** What a repository to come may be given: a role, or a setting. */
type Change = Pick<Repository, 'roles' | 'settings'>;

/** A site may find its kinds in an order that depends on who is there. */
export const byName = (a: Repository, b: Repository): number => a.name.localeCompare(b.name, 'en');

/** The folders in which the site's patterns lie, as `people/*`. */
export function patternFolders(site: Site): string[] {
  const starts = site
    .namePatterns()
    .map((one) => /^\^([\w@/-]+\/)(?![*?{])[^|]*$/.exec(sourceOf(one, '\0')));
  return [...new Set(starts.flatMap((start) => (start ? `${start[1]}*` : [])))];
}

export async function repositoryKinds(site: Site): Promise<RepositoryKind[]> {
  const within = patternFolders(site).map(fromGlob);
  const plain = await site.repositoriesToCome({ within });
  const varied = await site.repositoriesToCome({ within, varied: true });
  const keyOf = ({ toCome }: Repository): unknown => toCome?.replaceAll('<creator>', WHO);
  return [
    ...site.repositories.map((one): RepositoryKind => ({ variants: [one], conditions: [] })),
    ...groupBy(plain, keyOf)
      .sort(([a], [b]) => byName(a, b))
      .flatMap((same) =>
        withChanges(
          site,
          same,
          varied.filter((one) => keyOf(one) === keyOf(same[0])),
        ),
      ),
  ];
}

/** A setting that names people is a role, and stays within its kind. Any other makes a kind of its own. */
function withChanges(
  site: Site,
  plain: RepositoryKind['variants'],
  varied: Repository[],
): RepositoryKind[] {
  const changes = varied.flatMap((one): Change[] => {
    if (one.roles) return [{ roles: one.roles }];
    const base = plain.find(({ creator }) => creator === one.creator);
    return Object.entries(one.settings ?? {}).flatMap(([key, value]) =>
      base?.settings?.[key] === value ? [] : { settings: { [key]: value } },
    );
  });
  const choices = (some: Change[]): Change[][] =>
    choicesOf(some).filter(
      (one) => uniqueBy(one, (change) => keysOf(change)[0] ?? change).length === one.length,
    );
  const roleNames = new Set(
    choices(changes).flatMap((some) => site.audience(some.reduce(changed, plain[0])).roles),
  );
  const isRole = (change: Change): boolean => keysOf(change).every((key) => roleNames.has(key));

  return choices(changes.filter((change) => !isRole(change))).map((conditions) => ({
    variants: choices(changes.filter(isRole)).flatMap((roles) =>
      plain.map((one) => [...conditions, ...roles].reduce(changed, one)),
    ) as RepositoryKind['variants'],
    conditions: conditions
      .flatMap(keysOf)
      .map((key) => site.valuePatterns?.(plain[0], key).map((one) => settingWords(key, one)) ?? []),
  }));
}

const keysOf = ({ settings = {} }: Change): string[] => Object.keys(settings);

const changed = (repository: Repository, { roles, settings }: Change): Repository => ({
  ...repository,
  ...(roles && { roles: [...(repository.roles ?? []), ...roles] }),
  ...(settings && { settings: { ...repository.settings, ...settings } }),
});
