// A claim about sets, and who and what it covers on a site.
import { kindWords } from './kind-words';
import { freeExample, isOfKind, split, type Names } from './kinds';
import { groupBy, indexesNamed, inWords, unique } from './lists';
import { matches, sourceOf } from './pattern';
import { newUserCalled, peopleToCome } from './people-to-come';
import { PUBLIC, THE_PUBLIC, WHO, type Action, type Person, type Repository } from './question';
import { itemsOf, patternsOf, type NameSet } from './sets';
import {
  checkPeople,
  holdersOf,
  holdsPerson,
  holdsRepository,
  isPersonal,
  isRelative,
  isVaried,
  peopleIn,
  repositoriesIn,
} from './sets-members';
import type { Site, Verb } from './site';
import { asTemplate, SOMEBODY } from './survey';

export interface Claim extends Pick<Action, 'door' | 'value'> {
  people: NameSet;
  /** Whether each of them can. Without it, nothing is said of them. */
  inside?: boolean;
  /** Nobody else can, nor can the public. */
  isExclusive?: boolean;
  repositories: NameSet;
  /** The action is allowed if any of these is. */
  verbs: Verb[];
  /** The refs, files, settings, users or groups that it is done to, each on its own. Without it, any will do. */
  objects?: NameSet;
  /** What must be allowed as well. */
  also?: { repository: string; action: Action }[];
  /** Repositories to come are given each role and setting, even if the claim speaks of none. */
  varied?: boolean;
  /** It says nothing of the public, who has no key. */
  isOverSsh?: boolean;
  /** It says nothing of what is to come. */
  isOfToday?: boolean;
}

export interface Members {
  /** Some may be outside the claim: see `expectation`. */
  people: Person[];
  repositories: Repository[];
}

export const CREATION = 'create-repository';

const rosters = new WeakMap<Site, Person[]>();

/** Those who have an account, then the public, then those to come. A site gives the same array each time. */
export function rosterOf(site: Site): Person[] {
  if (!rosters.has(site)) rosters.set(site, [...site.people, THE_PUBLIC, ...site.peopleToCome()]);
  return rosters.get(site) as Person[];
}

/** Throws BadSet for a set that can hold nothing. */
export async function membersOf(
  site: Site,
  claim: Claim,
  roster = rosterOf(site),
): Promise<Members> {
  const repositories = repositoriesIn(
    claim.repositories,
    await candidatesFor(site, claim),
    roster,
    isCreation(claim),
  );
  checkPeople(claim.people, roster, repositories, claim.isExclusive);
  if (claim.isOfToday) return { people: roster.filter(({ toCome }) => !toCome), repositories };
  const more = [
    ...newMembers(site, claim.people, repositories, roster),
    ...newNames(site, claim.people, repositories, roster),
  ];
  return { people: more.length > 0 ? [...roster, ...more] : roster, repositories };
}

/** Someone for each group that a role such as `@<repository>-team` names, and that the site has not heard of. */
function newMembers(site: Site, set: NameSet, among: Repository[], roster: Person[]): Person[] {
  // Only on Gitano, whose repositories have settings, can a group be made with no edit to the rules.
  const groups = rolesIn(set)
    .filter((role) => role.startsWith('@'))
    .flatMap((role) => among.flatMap((one) => (one.settings ? holdersOf(role, one) : [])))
    .map((group) => group.slice(1))
    .filter((group) => !site.groups.includes(group) && matches(site.legal('group').is, group));
  if (groups.length === 0) return [];
  return peopleToCome(
    unique(groups),
    roster.map(({ name }) => name),
  ).slice(1);
}

/** A new user of each kind of name, where the set tells names apart by a pattern. */
function newNames(site: Site, set: NameSet, among: Repository[], roster: Person[]): Person[] {
  const own = itemsOf(set).flatMap((item) => (item.is === 'pattern' ? item.pattern : []));
  if (own.length === 0) return [];
  const sources = [
    ...own.map((pattern) => sourceOf(pattern, SOMEBODY)),
    ...among.flatMap((one) => site.audience(one).userPatterns),
  ];
  const taken = new Set(roster.map(({ name }) => name));
  const known = roster.filter(({ toCome, groups }) => toCome && groups.length === 0);
  return split(site.userNames, sources).kinds.flatMap((kind): Person[] => {
    const name = freeExample(kind, taken);
    return name && !known.some((one) => isOfKind(one.name, kind)) ? [newUserCalled(name)] : [];
  });
}

export const isCreation = ({ verbs }: Claim): boolean => verbs[0]?.name === CREATION;

/** The repositories among which the claim's are found. With `isWhole`, they are all that there can be. */
export async function candidatesFor(
  site: Site,
  claim: Claim,
  isWhole = false,
): Promise<Repository[]> {
  const set = claim.repositories;
  if (isCreation(claim)) return [...site.repositories, ...(await namesToCreate(site, set))];
  if (claim.isOfToday) return site.repositories;
  if (!isWhole && itemsOf(set).every(({ is }) => is === 'name')) return named(site, set);
  const varied = claim.varied || isVaried(set) || isVaried(claim.people);
  const settings = itemsOf(set).filter((item) => item.is === 'setting');
  const roles = rolesIn(claim.people);
  const toCome = await site.repositoriesToCome({
    within: patternsOf(set),
    varied,
    settings,
    roles,
  });
  return [...site.repositories, ...toCome.filter(({ creator }) => creator)];
}

const rolesIn = (set: NameSet): string[] =>
  itemsOf(set).flatMap((item) => (item.is === 'role' ? item.name : []));

/** For a set of names, just those. If one is missing, all, so that the error can name the nearest. */
function named({ repositories }: Site, set: NameSet): Repository[] {
  const found = itemsOf(set).map(({ text, ...item }) =>
    indexesNamed(repositories, 'name' in item ? item.name : text),
  );
  if (found.some(({ length }) => length === 0)) return repositories;
  return unique(found.flat())
    .sort((a, b) => a - b)
    .flatMap((at) => repositories[at] ?? []);
}

/** The names that every server allows. */
const NEW_NAMES: Names = {
  noun: 'repositories',
  is: '^[A-Za-z0-9][\\w.+-]*(/[A-Za-z0-9][\\w.+-]*)*$',
  isNot: ['\\.\\.', '\\.git(/|$)'],
  always: [],
  usual: ['project'],
};

/** Each kind that someone can create, and each kind of name besides. */
export async function namesToCreate(site: Site, set: NameSet): Promise<Repository[]> {
  const within = patternsOf(set);
  const taken = new Set(site.repositories.map(({ name }) => name));
  const sources = [...site.namePatterns(), ...within].map((one) => sourceOf(one, SOMEBODY));
  const found = (await site.repositoriesToCome({ within })).filter((one) => one.creator === WHO);
  for (const kind of split(NEW_NAMES, sources).kinds) {
    const free = freeExample(kind, taken);
    const name = free && asTemplate(free, SOMEBODY);
    if (!name || found.some((one) => one.name === name)) continue;
    found.push({ ...(await site.repository(name, WHO)), toCome: kindWords([kind], SOMEBODY) });
  }
  return found;
}

/** Which roles could be given in the claim's repositories to come, if none has been. */
export async function rolesToGive(site: Site, claim: Claim, members: Members): Promise<string[]> {
  const toCome = members.repositories.filter((one) => one.toCome);
  if (toCome.length === 0 || isCreation(claim) || toCome.some(({ roles }) => roles)) return [];
  const names = new Set(toCome.map(({ name }) => name));
  const varied = await candidatesFor(site, { ...claim, varied: true });
  const roles = unique(
    varied.flatMap(({ name, roles = [] }) => (names.has(name) ? roles.map(([role]) => role) : [])),
  );
  return roles.length > 0
    ? [
        `No role has been given in the repositories to come. Their creators could give ${inWords(roles)}.`,
      ]
    : [];
}

/** Whether the claim has someone able to, if it says. `its creator` and the like are those of `repository`. */
export function claimOf(
  claim: Claim,
  person: Person,
  repository?: Repository,
): boolean | undefined {
  const { inside, isExclusive, door, isOverSsh } = claim;
  if (person.isPublic ? isOverSsh : door) return undefined;
  // Whoever comes to a public door comes as the public.
  const isIn = (door && !isExclusive) || holdsPerson(claim.people, person, repository);
  return isIn ? inside : isExclusive ? false : undefined;
}

/** The same, in one of the claim's repositories. */
export function expectation(
  claim: Claim,
  person: Person,
  repository: Repository,
): boolean | undefined {
  const { toCome, creator, roles, settings } = repository;
  // The public makes no repository, and is given nothing by name.
  if (person.isPublic && toCome && !isCreation(claim))
    if (JSON.stringify([creator, roles, settings]).includes(WHO)) return undefined;
  const isOutside =
    variesByPerson(claim, repository) &&
    !holdsRepository(claim.repositories, repository, person.name);
  return isOutside ? undefined : claimOf(claim, person, repository);
}

const variesByPerson = ({ repositories }: Claim, { name }: Repository): boolean =>
  isPersonal(repositories) || name.includes(WHO);

/** Sets of indexes of `people`. Two who are in the same sets have the same `expectation`. */
export function claimLikeness(claim: Claim, repository: Repository, people: Person[]): number[][] {
  if (isRelative(claim.people) || variesByPerson(claim, repository))
    return groupBy(people.keys(), (at) => expectation(claim, people[at] as Person, repository));
  const thePublic = indexesNamed(people, PUBLIC).filter((at) => people[at]?.isPublic);
  return [peopleIn(claim.people, people), thePublic];
}
