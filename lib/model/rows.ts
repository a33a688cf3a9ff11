// Sorts people into rows that none of some sites can tell apart.

import { alike } from './alike';
import { cached, indexesOf } from './lists';
import type { Formula } from './logic/formula';
import { withGroups } from './people';
import type { Person } from './question';
import type { Site } from './site';

export interface Rows {
  /** For each of the people, the number of their row. */
  rowOf: ArrayLike<number>;
  /** For each row, the index of its first person. */
  firsts: number[];
}

export class Sorter {
  /** For each site, the people as it has them. */
  readonly people: Person[][];
  private readonly indexes: Map<Person, number>[];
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
    this.indexes = this.people.map((all) => new Map(all.map((one, at) => [one, at])));
    this.strangers = accounts.map((own) =>
      indexesOf(people, (one) => isPlain(one) && !own.has(one.name)),
    );
  }

  /** Each site's formulas are about `anyone(site)`. */
  sort(formulas: Formula[][]): Rows {
    const sets = this.sites.flatMap((site, at) => {
      const classes = alike(site, this.people[at] as Person[], formulas[at] as Formula[]);
      // The largest is told apart by being in no set.
      return classes
        .sort((a, b) => b.length - a.length)
        .slice(1)
        .map((same) => same.map((one) => this.indexes[at]?.get(one) as number));
    });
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

/** Two people share a row if they are in the same sets. */
function partition(size: number, sets: number[][]): Rows {
  const marks = new Uint32Array(size);
  let count = 1;
  for (const set of sets) {
    const splitFrom = new Map<number, number>();
    for (const person of set)
      marks[person] = cached(splitFrom, marks[person] as number, () => count++);
  }
  const [firsts, numbers]: [number[], number[]] = [[], []];
  const rowOf = size > 0xffff ? marks : new Uint16Array(size);
  for (let person = 0; person < size; person++)
    rowOf[person] = numbers[marks[person] as number] ??= firsts.push(person) - 1;
  return { rowOf, firsts };
}
