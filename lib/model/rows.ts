// Sorts people into rows that none of some sites can tell apart.

import { partition, setsApart, type Rows } from './alike';
import { indexesOf } from './lists';
import type { Formula } from './logic/formula';
import { withGroups } from './people';
import type { Person } from './question';
import type { Site } from './site';

export class Sorter {
  /** For each site, the people as it has them. */
  readonly people: Person[][];
  /** For each site, those who have an account only in another. */
  private readonly strangers: number[][];

  constructor(
    private readonly sites: Site[],
    people: Person[],
  ) {
    const accounts = sites.map((site) => new Map(site.people.map((one) => [one.name, one])));
    const isPlain = ({ isNew, isPublic, joined, left }: Person): boolean =>
      !isNew && !isPublic && !joined && !left;
    this.people = sites.map((site, at) =>
      people.map((one) => {
        const account = isPlain(one) ? accounts[at]?.get(one.name) : undefined;
        return account ?? (one.isPublic ? one : asStranger(site, one));
      }),
    );
    this.strangers = accounts.map((own) =>
      indexesOf(people, (one) => isPlain(one) && !own.has(one.name)),
    );
  }

  /** Each site's formulas are about `anyone(site)`. */
  sort(formulas: Formula[][]): Rows {
    const sets = this.sites.flatMap((site, at) =>
      setsApart(site, this.people[at] as Person[], formulas[at] as Formula[]),
    );
    return this.sortBy(sets);
  }

  /** Two people share a row if they are in the same sets. */
  sortBy(sets: number[][]): Rows {
    return partition(this.people[0]?.length ?? 0, [...this.strangers, ...sets]);
  }
}

/**
 * Where an account is no more than a key, someone with no key file is taken to have a key elsewhere.
 * So they can log in to a version that does not name them, too.
 */
function asStranger(site: Site, person: Person): Person {
  const isElsewhere =
    person.keys?.length === 0 && !site.actionsIn(site.adminRepository).includes('create-user');
  return withGroups(site, isElsewhere ? { ...person, isNew: true } : person);
}
