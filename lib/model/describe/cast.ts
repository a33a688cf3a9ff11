// Whom to ask about in a kind of repository, and the words for any choice of them. The cast is made
// from the rules alone, so it stays the same when someone joins or leaves a group.
import { whyLockedOut } from '../keys';
import type { Term } from '../kind-words';
import { cached, pairsOf, unique } from '../lists';
import { exactly } from '../pattern';
import { PUBLIC, THE_PUBLIC, type Person, type Repository } from '../question';
import { EVERYONE, parsePeople } from '../sets';
import { holdersOf, holdsPerson, stepName } from '../sets-members';
import type { Site } from '../site';
import { SOMEBODY } from '../survey';
import { SOME_USER } from './phrases';
import { patternWords, quotedName, setText, termsOver } from './set-words';

/** One person in one repository. */
export interface Seat {
  person: Person;
  repository: Repository;
}

export interface Cast {
  seats: Seat[];
  /** The set of those who are chosen. One who is undefined may be in it or not. */
  text(chosen: (boolean | undefined)[]): string;
  /** The groups that someone must be in at once, for each such part of the set. */
  overlaps(chosen: (boolean | undefined)[]): string[][];
}

/** Of a few items, every choice is tried. Of more, each one and each pair; and of many, each one. */
const [FEW, MANY] = [4, 40];

export function choicesOf<T>(items: T[]): T[][] {
  if (items.length > FEW)
    return [[], ...items.map((item) => [item]), ...(items.length > MANY ? [] : pairsOf(items))];
  return items
    .reduce<T[][]>((some, item) => [...some, ...some.map((one) => [...one, item])], [[]])
    .sort((a, b) => a.length - b.length);
}

export class Casting {
  private readonly accounts: Map<string, Person>;
  private readonly lockedOut: string[];
  private readonly unusual: string[];
  private readonly people = new Map<string, Person>();
  private readonly shapes = new Map<string, Map<string, Term[]>>();

  constructor(private readonly site: Site) {
    this.accounts = new Map(site.people.map((person) => [person.name, person]));
    this.lockedOut = site.people.flatMap(({ name, keys }) => (whyLockedOut(keys) ? name : []));
    this.unusual = site.peopleToCome().flatMap(({ name, joined }) => (joined ? [] : name));
  }

  for(repositories: Repository[]): Cast {
    const audiences = repositories.map((one) => this.site.audience(one));
    const all = (part: 'groups' | 'roles' | 'users' | 'userPatterns'): string[] =>
      unique(audiences.flatMap((audience) => audience[part]));
    const [groups, roles, patterns] = [all('groups').sort(), all('roles'), all('userPatterns')];
    const users = unique([...all('users'), ...this.lockedOut, ...this.member(repositories)]).sort();
    const isAdditive = audiences.every((one) => one.isAdditive) && this.lockedOut.length === 0;
    const names = unique([SOMEBODY, ...users, ...(patterns.length > 0 ? this.unusual : [])]);

    const seats = repositories.flatMap((repository) => {
      const holders = roles.flatMap((role) => holdersOf(role, repository));
      const here = unique([...groups, ...holders.flatMap((name) => this.asGroup(name))]);
      const choices = isAdditive ? [[], ...here.map((group) => [group])] : choicesOf(here);
      const people = names.flatMap((name) =>
        (isAdditive && name !== SOMEBODY ? [[]] : choices).map((some) => this.person(name, some)),
      );
      return [...people, THE_PUBLIC].map((person) => ({ person, repository }));
    });
    const items = [
      ...roles.map((role) => (role.startsWith('@') ? role : `its ${role}`)),
      ...groups.map((group) => `@${group}`),
      ...users.map((name) => this.userWords(name)),
      ...patterns.map(usersMatching),
    ];
    return this.withWords(seats, items);
  }

  private withWords(seats: Seat[], items: string[]): Cast {
    const sets = items.map(parsePeople);
    const marks = seats.map(({ person, repository }) =>
      sets.map((set) => holdsPerson(set, person, repository)),
    );
    // Casts that differ only in names share their terms.
    const known = cached(this.shapes, marks.join(';'), () => new Map<string, Term[]>());
    const named = (some: string[]): string[] =>
      some
        .map(Number)
        .sort((a, b) => a - b)
        .map((at) => items[at] as string);
    const rank = ({ all }: Term): string =>
      all
        .map(Number)
        .sort((a, b) => a - b)
        .join();
    const termsFor = (chosen: (boolean | undefined)[]): Term[] => {
      const users = seats.map(({ person }, at) => (person.isPublic ? undefined : chosen[at]));
      return cached(known, users.join(), () =>
        termsOver(Object.keys(items), marks, users).sort((a, b) =>
          rank(a).localeCompare(rank(b), 'en', { numeric: true }),
        ),
      ).map(({ all, except }) => ({ all: named(all), except: named(except) }));
    };
    return {
      seats,
      text: (chosen) => {
        const isOpen = seats.some(({ person }, at) => person.isPublic && chosen[at]);
        const terms = [...termsFor(chosen), ...(isOpen ? [{ all: [PUBLIC], except: [] }] : [])];
        return setText(terms, this.accounts.has('everyone') ? EVERYONE : 'everyone');
      },
      overlaps: (chosen) =>
        termsFor(chosen)
          .filter(({ all }) => all.length > 1)
          .map(({ all }) => {
            const isIn = (_: Seat, at: number): boolean =>
              all.every((item) => marks[at]?.[items.indexOf(item)]);
            const choices = seats.filter(isIn).map(({ person }) => person.groups);
            return choices.sort((a, b) => a.length - b.length)[0] ?? [];
          })
          .filter((groups) => groups.length > 1),
    };
  }

  /** The rules may tell the user who is put in a group from those who put them there. */
  private member(repositories: Repository[]): string[] {
    const isHome =
      this.site.heeds?.members &&
      repositories.some((one) =>
        this.site.verbs(one).some(({ name }) => name === 'add-user-to-group'),
      );
    return isHome ? [SOME_USER] : [];
  }

  /** The holder of a role may be a group. */
  private asGroup(holder: string): string[] {
    return holder.startsWith('@')
      ? [holder.slice(1)]
      : this.site.groups.filter((one) => one === holder);
  }

  private userWords(name: string): string {
    const account = this.accounts.get(name);
    return account ? quotedName(stepName(account)) : usersMatching(exactly(name));
  }

  private person(name: string, groups: string[]): Person {
    return cached(this.people, [name, ...groups].join(), () => ({
      name,
      groups,
      keys: this.accounts.get(name)?.keys,
      isSupposed: true,
    }));
  }
}

const usersMatching = (source: string): string =>
  patternWords(source, 'users', true, () => undefined).join();
