// Sorts repositories into families, in the site's own terms: its groups of repositories and its folders.
import { cached, groupBy } from './lists';
import type { Repository } from './question';

type Named = Pick<Repository, 'name' | 'groups' | 'toCome'>;

export interface Family<T> {
  /** Such as `@services` or `mobile/*`, if the members are just those of it that exist. */
  name?: string;
  members: [T, ...T[]];
}

/**
 * Repositories are alike if their keys are the same. A group or a folder is a family if most of it
 * is alike, and then has its odd ones too. The rest go together where they are alike.
 */
export function families<T extends Named>(all: T[], keyOf: (one: T) => unknown): Family<T>[] {
  const keys = new Map(all.map((one) => [one, keyOf(one)]));
  const existing = all.filter(({ toCome }) => !toCome);
  const sets = new Map<string, T[]>();
  const add = (name: string, one: T): unknown => cached(sets, name, () => []).push(one);
  for (const one of existing) for (const group of one.groups ?? []) add(`@${group}`, one);
  for (const one of existing)
    for (const { index } of one.name.matchAll(/\//g)) add(`${one.name.slice(0, index)}/*`, one);

  const worth = (members: T[]): number =>
    2 * commonest(members, (one) => keys.get(one)).length - members.length;
  const left = new Set(all);
  const found = [...sets]
    .map(([name, members]) => ({ name, members: members as [T, ...T[]], worth: worth(members) }))
    .filter((one) => one.worth > 0 && one.members.length > 1)
    .sort((a, b) => b.worth - a.worth)
    .flatMap(({ name, members }): Family<T>[] => {
      if (!members.every((one) => left.has(one))) return [];
      for (const one of members) left.delete(one);
      return [{ name, members }];
    });
  const rest = groupBy(left, (one) => JSON.stringify([!one.toCome, keys.get(one)]));
  return [...found, ...rest.map((members) => ({ members }))];
}

/** The items that have the commonest key. Of two as common, the first wins. */
export const commonest = <T>(items: T[], keyOf: (item: T) => unknown): T[] =>
  groupBy(items, keyOf).reduce<T[]>((most, next) => (next.length > most.length ? next : most), []);
