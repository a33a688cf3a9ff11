// Makes names, of the kind that people choose, from the least text that a pattern accepts.
import { WHO, type Person } from './model';

/** Stands for `<who>` while a name is tried on a pattern, to which `<` might mean something. */
export const SOMEBODY = 'whoever';
export const ANY_USER = 'any user';

/** Whole names that begin or end with `text`, likeliest first. The caller tries each on its pattern. */
export function namesAround(text: string, word: string): string[] {
  const whole = text.replace(/(?<=^|\/)x$|^$/, word).replace(/^(?=[/._-])|(?<=[/._-])$/g, word);
  return [whole.endsWith(SOMEBODY) ? `${whole}/${word}` : whole, whole, text, `${text}x`];
}

/** Names that a careless version of the same pattern would accept too. */
export function lookAlikes(text: string, name: string, before: string): string[] {
  const unseparated = name.replace(text, () =>
    text.replace(/[/._-]$/, (end) => (end === '/' ? '-old/' : 'old-')).replace(/^[/._-]/, 'old'),
  );
  const longer = name.replace(WHO, `${WHO}2`);
  return [`${name}-old`, unseparated, longer, before + name].filter((other) => other !== name);
}

export const asTemplate = (name: string): string => name.replaceAll(SOMEBODY, WHO);

/** One person for each list of groups. */
export function examplePeople(kinds: string[][], users: Iterable<string>): Person[] {
  const taken = new Set(users);
  return kinds.map((groups) => {
    const name = roleName(groups, taken);
    taken.add(name);
    return {
      name,
      groups,
      joined: groups,
      example: groups.length > 0 ? `anyone in ${groups.join(' and ')}` : ANY_USER,
    };
  });
}

/** A name for an example person, which says what they are: `reader` for the group `readers`. */
export function roleName(groups: string[], taken: ReadonlySet<string>): string {
  // A Lua pattern that is built from a name would read `-` or `.` as an operator.
  const words = groups.map((group) => group.replace(/^@/, '').replace(/\W+/g, '_'));
  let name = words.map((word) => word.replace(/(?<=\w[^su])s$/, '')).join('_') || 'outsider';
  if (groups.some((group) => group.replace(/^@/, '') === name)) name += '_member';
  while (taken.has(name) || ['admin', 'anonymous'].includes(name)) name = `other_${name}`;
  return name;
}
