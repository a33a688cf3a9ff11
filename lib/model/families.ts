// Sorts repositories into families, in the site's own terms: its groups of repositories and its folders.

import { cached, groupBy } from './lists';
import type { Repository } from './question';

type Named = Pick<Repository, 'name' | 'groups' | 'isNew'>;

/** Such as `@services` and `mobile/*`. */
export const familiesOf = ({ name, groups = [] }: Named): string[] => [
  ...groups.map((group) => `@${group}`),
  ...[...name.matchAll(/\//g)].map(({ index }) => `${name.slice(0, index)}/*`),
];

/** The members that exist, by family. Groups come before folders. For `cover`. */
export function membersByFamily<T extends Named>(all: T[]): Map<string, T[]> {
  const members = new Map<string, T[]>();
  for (const one of all)
    for (const family of one.isNew ? [] : familiesOf(one))
      cached(members, family, () => []).push(one);
  const rank = ([family]: [string, T[]]): number => Number(!family.startsWith('@'));
  return new Map([...members].sort((a, b) => rank(a) - rank(b)));
}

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
  const worth = (members: T[]): number =>
    2 * commonest(members, (one) => keys.get(one)).length - members.length;
  const left = new Set(all);
  const found = [...membersByFamily(all)]
    .map(([name, members]) => ({ name, members: members as [T, ...T[]], worth: worth(members) }))
    .filter((one) => one.worth > 0 && one.members.length > 1)
    .sort((a, b) => b.worth - a.worth)
    .flatMap(({ name, members }): Family<T>[] => {
      if (!members.every((one) => left.has(one))) return [];
      for (const one of members) left.delete(one);
      return [{ name, members }];
    });
  const rest = groupBy(left, (one) => JSON.stringify([!one.isNew, keys.get(one)]));
  return [...found, ...rest.map((members) => ({ members }))];
}

/** The items that have the commonest key. Of two as common, the first wins. */
export const commonest = <T>(items: T[], keyOf: (item: T) => unknown): T[] =>
  groupBy(items, keyOf).reduce<T[]>((most, next) => (next.length > most.length ? next : most), []);
