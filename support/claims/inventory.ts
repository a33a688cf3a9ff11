// The claim that some groups and folders hold just the repositories that are listed.

import { groupBy, some, unique } from '../../lib/model/lists';
import { holdsRepository } from '../../lib/model/members';
import { itemsOf, parseRepositories, type NameSet } from '../../lib/model/sets';
import { Broken } from '../errors';
import type { AclWorld } from '../world';
import { conclude, untriedProof } from './prove';
import type { Proof } from './reasons';

type Inventory = [set: NameSet, names: string[]][];

/** A set may take several rows. */
export const readInventory = (table: string[][]): Inventory =>
  groupBy(table, ([set]) => set).map((rows) => [
    parseRepositories(rows[0][0] ?? ''),
    unique(rows.flatMap(listedIn)),
  ]);

function listedIn([, list = '', ...rest]: string[]): string[] {
  const items = list && rest.length === 0 ? itemsOf(parseRepositories(list)) : [];
  const names = items.flatMap((item) => (item.is === 'name' ? item.name : []));
  if (names.length > 0 && names.length === items.length) return names;
  throw new Broken(
    'Each row is a set and the names of its repositories, as in | @libs | lib/a and lib/b |.',
  );
}

/** A line for the names that `holder` has beyond those listed, and one for those that it lacks. */
export function holdingsAgainst(holder: string, held: string[], listed: string[]): string[] {
  const beyond = (these: string[], those: Set<string>, words: string): string[] => {
    const names = these.filter((name) => !those.has(name));
    return names.length > 0 ? [`${holder} ${words} ${some(names)}`] : [];
  };
  return [
    ...beyond(held, new Set(listed), 'also holds'),
    ...beyond(listed, new Set(held), 'does not hold'),
  ];
}

/** It is about the repositories that exist, and reads only the rules. */
export async function proveInventory(world: AclWorld, inventory: Inventory): Promise<void> {
  const site = await world.site();
  const proofs = inventory.map(([set, listed]): Proof => {
    const held = site.repositories.flatMap((one) =>
      holdsRepository(site, set, one) ? one.name : [],
    );
    const against = holdingsAgainst(set.text, held, listed);
    return untriedProof(`${set.text}: ${held.length} repositories`, against);
  });
  conclude(world, proofs);
}
