// Who and what a set holds on a site: those that exist, and those to come.
import { REFS } from './git-names';
import { split } from './kinds';
import { cached, indexesNamed, indexesOf, unique } from './lists';
import { matches, sourceOf, type Pattern } from './pattern';
import { fillIn, PUBLIC, WHO, type Person, type Repository } from './question';
import { BadSet, holds, itemsOf, NO_ONE, patternsOf, type Item, type NameSet } from './sets';
import { didYouMean } from './suggest';
import { SOMEBODY } from './survey';

/** Goes before the name of a site's user where steps give that name a meaning of their own. */
export const SITE = 'site:';
const RESERVED = ['admin', PUBLIC, 'everyone'];

/** What a step calls someone. */
export const stepName = ({ name, isPublic }: Person): string =>
  !isPublic && RESERVED.includes(name) ? SITE + name : name;

/** `its creator` and the holders of a role are those of `repository`. */
export const holdsPerson = (set: NameSet, person: Person, repository?: Repository): boolean =>
  holds(set, (item) => isPerson(item, person, repository));

const knownSets = new WeakMap<Person[], Map<string, number[]>>();

/**
 * The indexes of those whom a set holds, where it has no role in it. A large site has claims for each
 * repository, so they must not each cost a look at every person.
 */
export function peopleIn(set: NameSet, people: Person[]): number[] {
  const once = (what: NameSet | Item, find: () => number[]): number[] =>
    cached(
      cached(knownSets, people, () => new Map<string, number[]>()),
      JSON.stringify(what),
      find,
    );
  const candidates = (item: Item): number[] =>
    item.is === 'name'
      ? indexesNamed(people, item.name.replace(SITE, ''))
      : once(item, () => indexesOf(people, (person) => isPerson(item, person)));
  return once(set, () =>
    unique(itemsOf(set).flatMap(candidates)).filter((at) => holdsPerson(set, people[at] as Person)),
  );
}

/** `who` is the person asked about, for where the set or the repository's name has WHO. */
export const holdsRepository = (set: NameSet, repository: Repository, who = SOMEBODY): boolean =>
  holds(set, (item) => isRepository(item, repository, who));

/** For a ref in full, or for a file, a setting, a user or a group that something is done to. */
export const holdsName = (set: NameSet, name: string, who = SOMEBODY): boolean =>
  holds(set, (item) => isNamed(item, fillIn(name, who), who));

/** Whether what the set holds depends on who is asked about. */
export const isPersonal = (set: NameSet): boolean => set.text.includes(WHO);

/** Whether the people in the set depend on the repository. */
export const isRelative = (set: NameSet): boolean => itemsOf(set).some(({ is }) => is === 'role');

/** Whether it speaks of roles or settings, so that repositories to come must be given each of them. */
export const isVaried = (set: NameSet): boolean =>
  itemsOf(set).some(
    (item) => item.is === 'setting' || (item.is === 'role' && item.name !== 'creator'),
  );

function isPerson(item: Item, person: Person, repository?: Repository): boolean {
  const { name, groups, toCome, isPublic } = person;
  if (item.is === 'name')
    return item.name === PUBLIC
      ? isPublic === true
      : !toCome && !isPublic && item.name.endsWith(name) && [name, SITE + name].includes(item.name);
  if (isPublic) return false;
  if (item.is === 'group') return groups.includes(item.name);
  if (item.is === 'pattern') return isMatch(item.pattern, name, name);
  if (item.is !== 'role') return item.is === 'all';
  // Only a setting names a group without its `@`.
  const names = [WHO, name, '@all', ...groups.map((group) => `@${group}`)];
  return holdersOf(item.name, repository).some(
    (holder) => names.includes(holder) || (repository?.settings && groups.includes(holder)),
  );
}

/** Users and groups. In a role such as `@<repository/1>-team`, a part of the name or a setting is filled in. */
export function holdersOf(role: string, repository?: Repository): string[] {
  const { name = '', creator, roles = [], settings = {} } = repository ?? {};
  if (role.startsWith('@')) {
    const parts = name.split('/');
    const facts: Record<string, string | string[] | undefined> = {
      ...settings,
      ...Object.fromEntries(parts.map((part, at) => [`repository/${at + 1}`, part])),
      repository: name,
      'repository/basename': parts.at(-1),
      'repository/dirname': parts.slice(0, -1).join('/'),
    };
    return [role.replace(/<([^>]*)>/g, (whole, key: string) => [facts[key] ?? whole].join())];
  }
  if (role === 'creator') return creator ? [creator] : [];
  const given = roles.flatMap(([name, member]) => (name === role ? member : []));
  return Object.hasOwn(settings, role) ? given.concat(settings[role] ?? []) : given;
}

function isRepository(item: Item, repository: Repository, who: string): boolean {
  if (item.is === 'group') return repository.groups?.includes(item.name) === true;
  if (item.is === 'setting')
    return [repository.settings?.[item.key] ?? '']
      .flat()
      .some((value) => isMatch(item.pattern, fillIn(value, who), who));
  if (item.is === 'own rules')
    return [...(repository.rules?.values() ?? [])].some((text) => ALLOWS.test(text));
  return isNamed(item, fillIn(repository.name, who), who);
}

function isNamed(item: Item, name: string, who: string): boolean {
  if (item.is === 'pattern') return isMatch(item.pattern, name, who);
  return item.is === 'name' ? item.name === name : item.is === 'all';
}

const ALLOWS = /^\s*(allow|include)\b/m;

/** An automaton for each person is slow to build, and only one whose name is there needs their own. */
const isMatch = (pattern: Pattern, name: string, who: string): boolean =>
  matches(sourceOf(pattern, name.toLowerCase().includes(who.toLowerCase()) ? who : '\0'), name);

/** Throws BadSet unless each item, and the whole, holds someone. The whole may be empty if all others are tried. */
export function checkPeople(
  set: NameSet,
  people: Person[],
  repositories: Repository[],
  areOthersTried = set.text === NO_ONE,
): void {
  for (const item of itemsOf(set)) {
    if (item.is === 'role') {
      if (repositories.some((one) => holdersOf(item.name, one).length > 0)) continue;
      const roles = repositories.flatMap(({ roles = [], settings = {} }) => [
        ...roles.map(([role]) => role),
        ...Object.keys(settings),
      ]);
      const hint = didYouMean(item.name, ['creator', ...roles]);
      throw new BadSet(`In these repositories, no one can be "${item.text}"${hint || '.'}`);
    }
    if (item.is === 'pattern' && !item.text.startsWith('users matching '))
      throw new BadSet(
        `People are not matched by a pattern such as ${item.text}. Name them, or their @group.`,
      );
    if (peopleIn({ text: item.text, items: [item] }, people).length === 0)
      throw unknownPeople(item, people);
  }
  if (!areOthersTried && !isRelative(set) && peopleIn(set, people).length === 0)
    throw new BadSet(`"${set.text}" holds no one, so the step would pass untried.`);
}

function unknownPeople({ is, text }: Item, people: Person[]): BadSet {
  const groups = unique(people.flatMap((person) => person.groups)).map((name) => `@${name}`);
  const names = people.filter(({ toCome }) => !toCome).map(stepName);
  const meant = setFor(text);
  const hint = meant ? `; did you mean ${meant}?` : didYouMean(text, [...groups, ...names]);
  return new BadSet(
    `The site has no ${is === 'group' ? 'group' : 'user called'} ${text}${hint || '.'}`,
  );
}

/** The set that someone may mean by a word that is read as a name. */
export function setFor(word: string): string | undefined {
  if (/^(nobody|no-?one|none)$/i.test(word)) return NO_ONE;
  return /^(@?all|every(body|one)|any(body|one))$/i.test(word) ? 'everyone' : undefined;
}

/** Those of `all` that the set holds for someone. Throws BadSet if an item, or the whole, holds none. With `areNew`, those that exist are left out. */
export function repositoriesIn(
  set: NameSet,
  all: Repository[],
  people: Person[],
  areNew = false,
): Repository[] {
  const forSomeone = (repository: Repository, test: (who: string) => boolean): boolean =>
    test(SOMEBODY) ||
    ((isPersonal(set) || repository.name.includes(WHO)) && people.some(({ name }) => test(name)));
  for (const item of itemsOf(set)) {
    if (item.is === 'setting' || item.is === 'own rules') continue;
    // Where any name can be created, a misspelt one is a repository to come.
    const among =
      !areNew && item.is === 'name' && set.items.includes(item) ? all.filter(exists) : all;
    if (!among.some((one) => forSomeone(one, (who) => isRepository(item, one, who))))
      throw unknownRepositories(item, all);
  }
  const members = all.filter(
    (one) => !(areNew && exists(one)) && forSomeone(one, (who) => holdsRepository(set, one, who)),
  );
  if (members.length > 0) return members;
  throw new BadSet(`"${set.text}" covers no repository, so the step would pass untried.`);
}

/** Those of `all` that, for someone, the set does not hold. */
export const repositoriesOutside = (
  set: NameSet,
  all: Repository[],
  people: Person[],
): Repository[] =>
  all.filter((one) =>
    (one.name.includes(WHO) ? people : [{ name: SOMEBODY }]).some(
      ({ name }) => !holdsRepository(set, one, name),
    ),
  );

const exists = ({ toCome }: Repository): boolean => !toCome;

function unknownRepositories({ is, text }: Item, all: Repository[]): BadSet {
  const folders = all.flatMap(({ name }) =>
    [...name.matchAll(/\//g)].map(({ index }) => `${name.slice(0, index)}/*`),
  );
  const groups = all.flatMap((one) => one.groups ?? []).map((name) => `@${name}`);
  const known = [...all.filter(exists).map(({ name }) => name), ...folders, ...groups];
  const hint = text === '@all' ? '; did you mean any repository?' : didYouMean(text, unique(known));
  const problem =
    is === 'name'
      ? `The site has no repository called ${text}`
      : `${text} covers no repository that exists or can be created`;
  return new BadSet(problem + (hint || '.'));
}

/** Throws BadSet unless each item, and the whole, holds a name that git allows. */
export function checkRefs(set: NameSet): void {
  const sources = patternsOf(set).map((pattern) => sourceOf(pattern, SOMEBODY));
  const examples = split(REFS, sources).kinds.map(({ example }) => example);
  const parts = itemsOf(set).map((item) => ({ text: item.text, items: [item] }));
  const empty = [...parts, set].find((part) => !examples.some((ref) => holdsName(part, ref)));
  if (empty) throw new BadSet(`"${empty.text}" holds no ref that git allows.`);
}
