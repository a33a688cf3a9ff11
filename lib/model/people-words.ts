// Short ways to name many people.
import { cached, inWords } from './lists';
import type { Person } from './question';

const MOST_NAMES = 8;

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
 * or `@staff except ann` where that is shorter. No name is left out.
 */
export function peopleNamer(people: Person[], most = MOST_NAMES): (indexes: number[]) => string {
  const isUser = ({ toCome, isPublic }: Person): boolean => !toCome && !isPublic;
  const groups = new Map([['everyone', people.filter(isUser)]]);
  for (const person of people.filter(isUser))
    for (const group of person.groups) cached(groups, `@${group}`, () => []).push(person);
  const toCome = people.filter((person) => person.toCome);

  function userWords(users: Person[]): string[] {
    const [chosen, left] = [new Set(users), new Set(users)];
    const words: string[] = [];
    while (users.length > most) {
      const { group, members, others, saved } = [...groups]
        .map(([group, members]) => {
          const others = members.filter((one) => !chosen.has(one));
          const saved = members.filter((one) => left.has(one)).length - 3 * others.length;
          return { group, members, others, saved };
        })
        .reduce((best, next) => (next.saved > best.saved ? next : best));
      if (saved < 3) break;
      for (const one of members) left.delete(one);
      const except = inWords(others.map(({ name }) => name));
      words.push(except ? `${group} (except ${except})` : group);
    }
    return [...words, ...[...left].map(({ name }) => name)];
  }

  const known = new Map<string, string>();
  return (indexes) =>
    cached(known, keyOfIndexes(indexes), () => {
      const chosen = indexes.map((index) => people[index] as Person);
      return [
        ...userWords(chosen.filter(isUser)),
        ...chosen.flatMap(({ name, isPublic }) => (isPublic ? name : [])),
        ...toComeWords(new Set(chosen), toCome),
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
