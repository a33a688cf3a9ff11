// Short ways to name many people.
import { cached, indexesOf, inWords } from './lists';
import type { Person } from './question';

const MOST_NAMES = 8;
/** Even in full, more people than this go by their groups. */
export const MOST_IN_FULL = 200;

/** A list that is cut short past `most`. */
export function some(names: string[], most = MOST_NAMES): string {
  const comma = names.some((name) => name.includes(',')) ? '; ' : ', ';
  return names.length > most + 1
    ? `${names.slice(0, most).join(comma)} and ${names.length - most} more`
    : names.join(comma);
}

/** The same for the same ascending indexes, and short for long runs of them. */
export function keyOfIndexes(indexes: number[]): string {
  let key = '';
  indexes.forEach((index, at) => {
    if (indexes[at - 1] !== index - 1) key += ` ${index}`;
    if (indexes[at + 1] !== index + 1) key += `-${index}`;
  });
  return key;
}

/**
 * Names a set of people, given by ascending indexes. Past `most` of them, it says `everyone`, `@staff`
 * or `@staff (except ann)` where that is shorter. No name is left out.
 */
export function peopleNamer(people: Person[], most = MOST_NAMES): (indexes: number[]) => string {
  const isUser = people.map(({ toCome, isPublic }) => !toCome && !isPublic);
  const groups = new Map([['everyone', indexesOf(isUser, Boolean)]]);
  for (const at of groups.get('everyone') ?? [])
    for (const group of people[at]?.groups ?? []) cached(groups, `@${group}`, () => []).push(at);
  const toCome = people.filter((person) => person.toCome);
  const namesOf = (indexes: number[]): string[] => indexes.map((at) => people[at]?.name ?? '');

  function userWords(users: number[]): string[] {
    if (users.length <= most) return namesOf(users);
    // What each member does for a group's worth: one who is still to be named, or an exception.
    const [UNNAMED, EXCEPTION] = [1, -3];
    const worths = new Int8Array(people.length).fill(EXCEPTION);
    for (const at of users) worths[at] = UNNAMED;
    const words: string[] = [];
    for (;;) {
      let best = { worth: 2, group: '', members: [] as number[] };
      for (const [group, members] of groups) {
        const worth = members.reduce((sum, at) => sum + (worths[at] as number), 0);
        if (worth > best.worth) best = { worth, group, members };
      }
      if (!best.group) return [...words, ...namesOf(users.filter((at) => worths[at] === UNNAMED))];
      const except = inWords(namesOf(best.members.filter((at) => worths[at] === EXCEPTION)));
      words.push(except ? `${best.group} (except ${except})` : best.group);
      for (const at of best.members) if (worths[at] === UNNAMED) worths[at] = 0;
    }
  }

  const known = new Map<string, string>();
  return (indexes) =>
    cached(known, keyOfIndexes(indexes), () => {
      const others = indexes.filter((at) => !isUser[at]).map((at) => people[at] as Person);
      return [
        ...userWords(indexes.filter((at) => isUser[at])),
        ...others.flatMap(({ name, isPublic }) => (isPublic ? name : [])),
        ...toComeWords(new Set(others), toCome),
      ].join(', ');
    });
}

/** Such as `a new member of @ops or @web`. */
function toComeWords(chosen: Set<Person>, all: Person[]): string[] {
  const [inside, outside] = [true, false].map((is) =>
    all.filter((one) => chosen.has(one) === is),
  ) as [Person[], Person[]];
  const isPlain = ({ joined = [] }: Person): boolean => joined.length < 2;
  const groupsOf = (list: Person[]): string =>
    inWords(
      list.filter(isPlain).flatMap(({ joined = [] }) => joined.map((group) => `@${group}`)),
      'or',
    );
  const loners = inside.filter(({ joined = [] }) => joined.length === 0);
  const isAnyone = loners[0] === all[0] && loners.length > 0;
  const groups = groupsOf(isAnyone ? outside : inside);
  return [
    ...(isAnyone ? [`a new user${groups && ` who is not in ${groups}`}`] : []),
    ...(!isAnyone && groups ? [`a new member of ${groups}`] : []),
    ...[...loners.slice(Number(isAnyone)), ...inside.filter((one) => !isPlain(one))].map(
      ({ toCome = '' }) => toCome,
    ),
  ];
}
