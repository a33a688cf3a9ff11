// The claim that some groups and folders hold just the repositories that are listed.

import { groupBy, some } from '../../lib/model/lists';
import { holdsRepository } from '../../lib/model/members';
import { itemsOf, parseRepositories, type NameSet } from '../../lib/model/sets';
import { Broken } from '../errors';
import type { AclWorld } from '../world';
import { conclude, untriedProof } from './prove';
import type { Proof } from './reasons';

type Inventory = [set: NameSet, names: Set<string>][];

/** A set may take several rows. */
export const readInventory = (table: string[][]): Inventory =>
  groupBy(table, ([set]) => set).map((rows) => [
    parseRepositories(rows[0][0] ?? ''),
    new Set(rows.flatMap(listedIn)),
  ]);

function listedIn([, list = '', ...rest]: string[]): string[] {
  const items = list && rest.length === 0 ? itemsOf(parseRepositories(list)) : [];
  const names = items.flatMap((item) => (item.is === 'name' ? item.name : []));
  if (names.length > 0 && names.length === items.length) return names;
  throw new Broken(
    'Each row is a set and the names of its repositories, as in | @libs | lib/a and lib/b |.',
  );
}

/** It is about those that exist, and reads only the rules. */
export async function proveInventory(world: AclWorld, inventory: Inventory): Promise<void> {
  const site = await world.site();
  const proofs = inventory.map(([set, listed]): Proof => {
    const held = new Set(
      site.repositories.filter((one) => holdsRepository(site, set, one)).map(({ name }) => name),
    );
    const beyond = (these: Set<string>, those: Set<string>, words: string): string[] => {
      const names = [...these].filter((name) => !those.has(name));
      return names.length > 0 ? [`${set.text} ${words} ${some(names)}`] : [];
    };
    const against = [
      ...beyond(held, listed, 'also holds'),
      ...beyond(listed, held, 'does not hold'),
    ];
    return untriedProof(`${set.text}: ${held.size} repositories`, against);
  });
  conclude(world, proofs);
}
