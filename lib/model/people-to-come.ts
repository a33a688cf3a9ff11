import type { Person } from './question';
import type { Site } from './site';

/** A new user in no group, and a new member of each group alone, under names that are not taken. */
export function peopleToCome(groups: string[], taken: Iterable<string>): Person[] {
  const names = new Set(taken);
  return [undefined, ...groups].map((group) => {
    // In a pattern, `-` and `.` would be operators.
    let name = group === undefined ? 'newcomer' : `new_${group.toLowerCase().replace(/\W+/g, '_')}`;
    while (names.has(name)) name += '2';
    names.add(name);
    const joined = group === undefined ? [] : [group];
    const toCome = group === undefined ? 'a new user' : `a new member of @${group}`;
    return { name, groups: joined, joined, toCome };
  });
}

export const newUserCalled = (name: string): Person => ({
  name,
  groups: [],
  toCome: `a new user called ${name}`,
});

/** Each group with each other that it holds, directly or not. Whoever joins the second is in the first. */
export const nestedGroups = (site: Site): [outer: string, inner: string][] =>
  site
    .peopleToCome()
    .flatMap(({ groups, joined: [inner] = [] }) =>
      groups.flatMap((outer): [string, string][] =>
        inner && outer !== inner ? [[outer, inner]] : [],
      ),
    );
