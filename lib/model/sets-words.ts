// Says how much a claim covered, and how far a fault goes.
import { groupBy, inWords, unique } from './lists';
import { some } from './people-words';
import { fillIn, type Person, type Question, type Repository } from './question';
import type { Claim } from './sets-claim';
import { stepName } from './sets-members';

/** A question, and all the people whom its answer holds for. */
export type Shared = Question & { people?: () => Person[] };

export const count = (size: number, one: string, many = `${one}s`): string =>
  `${size.toLocaleString('en')} ${size === 1 ? one : many}`;

/** Such as `41 people and 12 to come × 23 repositories × 3 kinds of tag`. */
export function coverWords(claim: Claim, people: Person[], cases: Question[]): string {
  const sizes = (all: (Person | Repository)[], one: string, many: string): string[] => {
    const toCome = all.filter((member) => member.toCome).length;
    const real = all.length - toCome;
    if (real === 0) return toCome ? [`${count(toCome, one, many)} to come`] : [];
    return [count(real, one, many), ...(toCome ? [`${toCome} to come`] : [])];
  };
  const users = people.filter(({ isPublic }) => !isPublic);
  const repositories = unique(cases.map(({ repository }) => repository));
  const kinds = groupBy(cases, ({ repository }) => repository)
    .flatMap((same) => groupBy(same, ({ person }) => person))
    .reduce((most, { length }) => Math.max(most, length), 0);
  return [
    inWords([
      ...sizes(users, 'person', 'people'),
      ...(users.length < people.length ? ['the public'] : []),
    ]),
    inWords(sizes(repositories, 'repository', 'repositories')),
    ...(claim.objects ? [`${count(kinds, 'kind')} of ${nounFor(claim, cases)}`] : []),
  ].join(' × ');
}

function nounFor({ verbs: [verb] }: Claim, cases: Question[]): string {
  if (verb?.subject !== 'ref') return verb?.subject === 'path' ? 'file' : (verb?.subject ?? 'name');
  const areAll = (prefix: string): boolean =>
    cases.every(({ action }) => action.ref?.startsWith(prefix));
  return areAll('refs/heads/') ? 'branch' : areAll('refs/tags/') ? 'tag' : 'ref';
}

export const personWords = (person: Person): string => person.toCome ?? stepName(person);

/** What a case takes for granted of its repository. */
export const supposition = ({ person, repository }: Question): string =>
  repository.toCome
    ? ` (a repository to come${repository.given ? `, ${fillIn(repository.given, person.name)}` : ''})`
    : '';

/** The rest of a fault, beyond the case that is `shown`: `and 3 more in @backend, in 12 repositories`. */
export function extentWords(shown: Question, all: Shared[], roster: Person[]): string | undefined {
  const people = new Set<Person>();
  // The cases of one row share their list of people.
  for (const list of unique(all.map((one) => one.people ?? one.person)))
    for (const person of typeof list === 'function' ? list() : [list]) people.add(person);
  const others = [...people].filter((person) => person !== shown.person);
  const repositories = unique(all.map(({ repository }) => repository));
  if (others.length === 0 && repositories.length === 1) return undefined;

  const users = others.filter(({ toCome, isPublic }) => !toCome && !isPublic);
  const toCome = others.filter((person) => person.toCome).map(personWords);
  const who = [
    ...(users.length > 0 ? [usersWords(users, roster)] : []),
    ...(others.some(({ isPublic }) => isPublic) ? ['the public'] : []),
    ...(toCome.length > 2 ? [`${toCome.length} kinds of people to come`] : toCome),
  ];
  const names = unique(
    repositories.map(({ name, toCome }) => (toCome ? `${toCome} (to come)` : name)),
  );
  const place =
    names.length > 1
      ? `in ${count(names.length, 'repository', 'repositories')}: ${some(names, 3)}`
      : '';
  if (who.length === 0) return place ? `and so ${place}` : undefined;
  return `and ${[inWords(who), place].filter(Boolean).join(', ')}`;
}

/** By the smallest group that holds them all, or else by name. */
function usersWords(users: Person[], roster: Person[]): string {
  const names = users.map(stepName);
  if (users.length < 3) return inWords(names);
  const sizeOf = (group: string): number =>
    roster.filter(({ groups }) => groups.includes(group)).length;
  const [group] = (users[0]?.groups ?? [])
    .filter((one) => users.every(({ groups }) => groups.includes(one)))
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  return `${users.length} more ${group ? `in @${group}` : `(${some(names, 4)})`}`;
}
