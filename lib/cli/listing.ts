// What `access` shows of a site.

import { matrixOf, type Matrix, type PlaceRights } from '../model/matrix';
import { rosterOf } from '../model/people';
import type { Place } from '../model/places';
import { THE_PUBLIC, type Person, type Repository } from '../model/question';
import { repositoryNames } from '../model/scenes';
import { knownPlaces, newPlacesAmong, peopleAmong, placesAmong, type Choice } from '../model/scope';
import { onlyName, parsePeople, parseRepositories, type NameSet } from '../model/sets';
import type { Site } from '../model/site';
import { didYouMean } from '../model/suggest';
import { verbOf } from '../model/verbs';

export interface Listing extends Matrix {
  notes: string[];
}

/** The flags that narrow an answer. Each takes a name, or a set as steps write it. */
export interface Filters {
  user?: string;
  repository?: string;
}

export const choiceOf = ({ user, repository }: Filters): Choice => ({
  people: user === undefined ? undefined : parsePeople(user),
  repositories: repository === undefined ? undefined : parseRepositories(repository),
});

/** An empty answer would read as "nobody", so a filter that holds nothing is an error. */
export function lacking(noun: string, set: NameSet, known: { name: string }[]): Error {
  const name = onlyName(set);
  if (name === undefined) return new Error(`The site has no ${noun} in "${set.text}".`);
  const hint = didYouMean(
    name,
    known.map((one) => one.name),
  );
  return new Error(`The site has no ${noun} called ${name}${hint || '.'}`);
}

export function chosenPeople(site: Site, everyone: Person[], set?: NameSet): Person[] {
  const people = peopleAmong([site], everyone, set);
  if (set && people.length === 0) throw lacking('user', set, everyone);
  return people;
}

function chosenPlaces(site: Site, all: Repository[], set?: NameSet): Place[] {
  const places = placesAmong(
    [site],
    all.map((repository) => ({ repository })),
    set,
  );
  if (set && places.length === 0) throw lacking('repository', set, all);
  return places;
}

/** With `real`, the server's own repositories, no new ones are shown. */
export async function listingOf(
  site: Site,
  filters: Filters = {},
  real?: Repository[],
): Promise<Listing> {
  const { people: who, repositories: where } = choiceOf(filters);
  const beyond = new Set<string>();
  const everyone = site.people[0] ? [...site.people, THE_PUBLIC] : rosterOf(site);
  const people = chosenPeople(site, everyone, who);
  const places = real
    ? chosenPlaces(site, real, where)
    : [...knownPlaces([site], where), ...newPlacesAmong([site], beyond, where)];
  const all = await matrixOf([site], { people, places, withChains: true, beyond });
  const isNamed = where !== undefined && onlyName(where) !== undefined;
  return {
    people,
    places: all.places.filter((one) => !one.place.kind || isNamed || isOpen(one)),
    notes: [...(real ? [] : await notesOnName(site, where)), ...beyond, ...site.notes],
  };
}

const isOpen = ({ rows }: PlaceRights): boolean =>
  rows.some(({ rights }) => rights[0]?.some(({ allowed }) => allowed));

/** For a set that holds no repository of the checkout's. Throws if no rule would let anyone into one that it holds. */
export async function notesOnName(site: Site, set?: NameSet): Promise<string[]> {
  if (!set || knownPlaces([site], set).length > 0) return [];
  const beyond = new Set<string>();
  const { places } = await matrixOf([site], {
    people: rosterOf(site),
    places: newPlacesAmong([site], beyond, set),
    verbs: [verbOf('read'), verbOf('start-push')],
    beyond,
  });
  if (!places.some(isOpen) && beyond.size === 0)
    throw lacking('repository', set, site.repositories);
  const name = onlyName(set);
  if (name === undefined) return [];
  const hint = didYouMean(name, repositoryNames(site)) || '.';
  return [
    `The checkout does not name ${name}${hint} This is what the rules give if the server has it.`,
  ];
}
