// The people whom a claim can be about: those who have an account, the public, and newcomers.

import { cached, firstNamed, inWords, unique } from './lists';
import { TRUE } from './logic/formula';
import { accepts, either, just, oneOf } from './logic/language';
import { called } from './logic/names';
import { open, type ListVariable, type Open, type TextVariable } from './logic/variable';
import { PUBLIC, THE_PUBLIC, type Person } from './question';
import type { Site } from './site';

/** Goes before the name of a site's user where steps give that name a meaning of their own. */
export const SITE = 'site:';
const RESERVED = ['admin', PUBLIC, 'everyone'];

/** What a step calls someone. */
export const stepName = ({ name, isPublic }: Person): string =>
  !isPublic && RESERVED.includes(name) ? SITE + name : name;

/** Such as `ann`, `a new member of @ops` or `a new user called release`. */
export function personWords(person: Person): string {
  const { name, isNew, joined = [] } = person;
  const groups = inWords(joined.map((group) => `@${group}`));
  if (!isNew) return stepName(person) + (groups && ` (if in ${groups})`);
  const isOrdinary = /^(newcomer|new_\w+?)\d*$/.test(name);
  return `a new ${groups ? `member of ${groups}` : 'user'}${isOrdinary ? '' : ` called ${name}`}`;
}

const accounts = new WeakMap<Site, string[]>();

export const accountNames = (site: Site): string[] =>
  cached(accounts, site, () => site.people.map(({ name }) => name));

/** The person, with the groups that the site has them in. */
export const withGroups = (site: Site, person: Person): Person => ({
  ...person,
  groups: unique([
    ...site.groups.filter((group) => site.isIn(person, just(group)) === TRUE),
    ...(person.joined ?? []),
  ]),
});

/** The site's user of this name, or else someone whom it does not list. */
export const personCalled = (site: Site, name: string): Person =>
  firstNamed(site.people, name) ?? withGroups(site, { name, groups: [] });

/** A new member of these groups, under an ordinary name. */
export function newcomerIn(site: Site, joined: string[]): Person {
  // In a pattern, `-` and `.` would be operators.
  let name =
    joined.length > 0 ? `new_${joined.join('_').toLowerCase().replace(/\W+/g, '_')}` : 'newcomer';
  while (accepts(oneOf(accountNames(site)), name)) name += '2';
  return withGroups(site, { name, groups: [], joined, isNew: true });
}

const rosters = new WeakMap<Site, Person[]>();

/** Those who have an account, then the public, then the newcomers. It gives the same array each time. */
export const rosterOf = (site: Site): Person[] =>
  cached(rosters, site, () => [
    ...site.people,
    THE_PUBLIC,
    newcomerIn(site, []),
    ...site.groups.map((group) => newcomerIn(site, [group])),
  ]);

/** A new user in no group, and a new member of each group alone. */
export const newcomers = (site: Site): Person[] => rosterOf(site).filter(({ isNew }) => isNew);

/** Each group with each other that it holds, directly or not. Whoever joins the second is in the first. */
export const nestedGroups = (site: Site): [outer: string, inner: string][] =>
  newcomers(site).flatMap(({ groups, joined: [inner] = [] }) =>
    groups.flatMap((outer): [string, string][] =>
      inner && outer !== inner ? [[outer, inner]] : [],
    ),
  );

type Naming = Pick<Site, 'names'>;

export const nameVariable = (site: Naming): TextVariable => open.text('who', site.names.user);
export const groupsVariable = (site: Naming): ListVariable => open.list('groups', site.names.group);

/** A newcomer of any name, in any groups. */
export const anyone = (site: Naming): Open<Person> => ({
  name: nameVariable(site),
  groups: [],
  joined: [groupsVariable(site)],
  isNew: true,
});

/**
 * Someone who has an account, with the groups that only the server fills left open. Where it is not
 * known what fills them, the public may be in those too, and anyone may be given a role as if it were one.
 */
export function withServerGroups(site: Site, person: Open<Person>): Open<Person> {
  const [first, ...others] = site.openGroups ?? (person.isPublic ? [] : site.serverGroups) ?? [];
  if (first === undefined || person.isNew) return person;
  const names = { ...site.names.group, legal: either(...[first, ...others].map(just)) };
  const whose = person.isPublic ? "the public's groups" : 'groups on the server';
  return { ...person, joined: [...(person.joined ?? []), open.list(whose, called(names, first))] };
}
