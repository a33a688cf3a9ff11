// The scenes in which two versions of a site are compared. Together they cover every person in every
// repository, but for those where it is plain that the two are the same.

import { ARGUMENTS, GRAVEST, isOnSite, type Action, type ActionName } from './action';
import { cached, groupBy, indexesNamed, unique, uniqueBy } from './lists';
import { all, any, equal, FALSE, is, not, TRUE, type Formula } from './logic/formula';
import { either, oneOf } from './logic/language';
import type { Names } from './logic/names';
import type { Open } from './logic/variable';
import { isOpenToChange } from './own-steps';
import { accountNames, anyone, nameVariable, newcomerIn, withServerGroups } from './people';
import { ALL_OPEN, existing, linesOn } from './places';
import { plainAmong } from './plain-repositories';
import {
  PUBLIC,
  THE_PUBLIC,
  type Files,
  type Key,
  type Person,
  type Repository,
  type Scene,
} from './question';
import { waysTo, type Way } from './routes';
import { Sorter } from './rows';
import { newRepository, openAction, repositoryNames } from './scenes';
import { chosenIn, type Choice } from './scope';
import { NOTHING_OPEN, type Site } from './site';
import { formulasOf, linesOf } from './verbs';

/** For the older version and the newer. */
export type Both<T> = [older: T, newer: T];

export const inBoth = <T, U>([older, newer]: Both<T>, map: (one: T, at: 0 | 1) => U): Both<U> => [
  map(older, 0),
  map(newer, 1),
];

export interface ScenePair {
  /** A version that lacks the repository has no scene. */
  scenes: Both<Open<Scene> | undefined>;
  when: Formula;
  /** It takes in new repositories that nobody could make. The server may have such from earlier rules. */
  isLastResort?: true;
  /** The repository's, unless it is a new one. */
  name?: string;
  /** The names of those that exist and that it stands for. If its settings are open, its own is empty. */
  standsFor?: Set<string>;
  /** The repository with nothing supposed. */
  standing: Open<Repository>;
  /** Those whom the scene's person stands for, unless that person is left open. */
  people?: Person[];
  /** The same for scenes that are about the same people. */
  whose: string;
}

/** A changed rule gets one example, so the gravest come first. A move of a ref is a plainer one than a file. */
const FIRST = GRAVEST.filter((name) => name !== 'change-file');

/** Each other action comes about by one of these. */
const EVERY_ACTION = unique([...FIRST, ...(Object.keys(ARGUMENTS) as ActionName[])]).filter(
  (name) => !['see', 'push', 'rewrite', 'edit-file'].includes(name),
);
const IN_REPOSITORY = EVERY_ACTION.filter((name) => !isOnSite(name));

export const actionsFor = (
  [, site]: Both<Site>,
  { name }: Pick<ScenePair, 'name'>,
): ActionName[] => (name === site.adminRepository.name ? EVERY_ACTION : IN_REPOSITORY);

export const waysFor = (site: Site, scene: Open<Scene> | undefined, action: Open<Action>): Way[] =>
  scene ? waysTo(site, { ...scene, action }, { reach: 'chains', asPublic: false }) : [];

/** Those who are `settled` get no more scenes. The set may grow meanwhile. */
export function* scenePairs(
  sites: Both<Site>,
  ownRules: Files[],
  choice: Choice,
  settled: ReadonlySet<string>,
): Generator<ScenePair> {
  const lastResorts: ScenePair[] = [];
  for (const pair of everyPair(sites, ownRules, choice, settled)) {
    const couldBeMade = inBoth(pair.scenes, (scene, at) =>
      scene?.repository.isNew ? sites[at].couldBeMade(scene) : TRUE,
    );
    // Whoever had no account has made none under earlier rules.
    const [{ name } = THE_PUBLIC] = pair.people ?? [];
    const isHired = pair.people && indexesNamed(sites[0].people, name).length === 0;
    const byOthers = isHired ? not(equal(pair.standing.creator ?? '', name)) : TRUE;
    if (pair.name === undefined)
      lastResorts.push({ ...pair, when: all(pair.when, byOthers), isLastResort: true });
    yield { ...pair, when: all(pair.when, any(...couldBeMade)) };
  }
  yield* lastResorts;
}

function* everyPair(
  sites: Both<Site>,
  ownRules: Files[],
  choice: Choice,
  settled: ReadonlySet<string>,
): Generator<ScenePair> {
  const [, newer] = sites;
  const names = unique(sites.flatMap(accountNames));
  const apart = peopleApart(sites);
  const sorter = new Sorter(sites, apart);
  const groups = apart.map((_, at) => sorter.people.map((some) => some[at]?.groups).join(';'));
  const ordinary = names.filter((name) => indexesNamed(apart, name).length === 0);
  const who = nameVariable(newer);
  const member = withServerGroups(newer, { name: who, groups: [] });
  const inEither = anyone({ names: namesOfBoth(sites) });
  let isFluid = choice.inAnyGroups;

  for (const { repositories, within, ...place } of repositoryPairs(sites, ownRules, choice)) {
    const scenesOf = (people: Both<Open<Person>>): ScenePair['scenes'] =>
      inBoth(repositories, (repository, at) => repository && { person: people[at], repository });
    function pairOf(people: Both<Open<Person>>, whose: string, when = TRUE): ScenePair {
      const scenes = scenesOf(people);
      const isChosen = inBoth(scenes, (scene, at) =>
        scene ? chosenIn(sites[at], choice, scene) : FALSE,
      );
      return { ...place, scenes, whose, when: all(within, when, any(...isChosen)) };
    }
    const waysIn = ({ scenes }: ScenePair, at: 0 | 1): Way[] =>
      actionsFor(sites, place).flatMap((name) =>
        waysFor(sites[at], scenes[at], openAction(sites[at], name)),
      );
    function areSame(pair: ScenePair): boolean {
      const [before, after] = inBoth(repositories, (repository, at) => {
        const known = cached(
          fingerprints,
          sites[at],
          () => new WeakMap<object, Map<string, string>>(),
        );
        const own = cached(known, repository ?? pair, () => new Map<string, string>());
        return cached(own, pair.whose, () => fingerprintOf(waysIn(pair, at)));
      });
      return before === after;
    }

    const thePublic = pairOf([THE_PUBLIC, THE_PUBLIC], PUBLIC);
    if (thePublic.when !== FALSE && !areSame(thePublic)) yield thePublic;
    const newcomer = pairOf(inBoth(sites, anyone), '');
    if (newcomer.when === FALSE) continue;
    if (apart.some(({ name }) => !settled.has(name))) {
      const { rowOf } = sorter.sort(
        inBoth(sites, (_, at) => [newcomer.when, ...formulasOf(waysIn(newcomer, at))]),
      );
      // A role can be given to a group that no rule names, so any groups may tell people apart.
      for (const same of groupBy(apart.keys(), (at) => `${rowOf[at]} ${groups[at]}`)) {
        const people = same.map((at) => apart[at] as Person);
        const own = inBoth(sites, (_, at) => ({
          ...(sorter.people[at]?.[same[0]] as Person),
          joined: member.joined,
        }));
        yield { ...pairOf(own, people.map(({ name }) => name).join()), people };
      }
    }
    // What holds for any name in any groups holds for those whose groups are the same in both.
    if (areSame(newcomer)) continue;
    yield pairOf([member, member], '', is(who, oneOf(ordinary)));
    // Where people can change their own groups or names, any name may come to have any groups.
    isFluid ??= sites.some(hasFluidAccounts);
    yield pairOf([inEither, inEither], '', isFluid ? TRUE : not(is(inEither.name, oneOf(names))));
  }
}

/** One version may have an account of an odd name that the other does not allow. */
function namesOfBoth([older, newer]: Both<Site>): Site['names'] {
  const both = (sort: 'user' | 'group'): Names => {
    const [was, now] = [older.names[sort], newer.names[sort]];
    return was.legal === now.legal ? now : { ...now, legal: either(was.legal, now.legal) };
  };
  return { ...newer.names, user: both('user'), group: both('group') };
}

/** Someone who is no administrator may be able to join a group, leave one, or take another name. */
export const hasFluidAccounts = (site: Site): boolean =>
  isOpenToChange(site, site.adminRepository, ({ person }) => person);

/** `log` compares each version twice. */
const fingerprints = new WeakMap<Site, WeakMap<object, Map<string, string>>>();

/** The same for two lists of ways that allow the same, and leave the same in doubt. */
function fingerprintOf(ways: Way[]): string {
  const inDoubt = ways.filter(({ allowed, surelyAllowed }) => allowed !== surelyAllowed);
  const doubts = linesOf(inDoubt).flatMap(({ when, verdict }) =>
    verdict?.doubt ? `${when.id} ${verdict.doubt}` : [],
  );
  return [
    ...ways.map(({ allowed, surelyAllowed }) => `${allowed.id} ${surelyAllowed.id}`),
    ...doubts,
  ].join();
}

/** Those whom no open person can stand for: their groups or keys have changed, or their keys are unusual. */
function peopleApart(sites: Both<Site>): Person[] {
  const accounts = inBoth(sites, (site) => new Map(site.people.map((one) => [one.name, one])));
  const usual = sites[1].traitsOf(newcomerIn(sites[1], []));
  const isPlain = ({ problem, tag, logsInAs }: Key): boolean => !(problem ?? tag ?? logsInAs);
  const everyone = uniqueBy([...sites[1].people, ...sites[0].people], ({ name }) => name);
  return everyone.filter(({ name }) => {
    const [before, after] = inBoth(accounts, (some) => some.get(name));
    if (!before || !after) return true;
    const traits = sites[1].traitsOf(after);
    return (
      before.groups.toSorted().join() !== after.groups.toSorted().join() ||
      traits !== sites[0].traitsOf(before) ||
      (traits !== usual && !(after.keys ?? []).every(isPlain))
    );
  });
}

interface RepositoryPair extends Pick<ScenePair, 'name' | 'standsFor' | 'standing'> {
  repositories: Both<Open<Repository> | undefined>;
  within: Formula;
}

/** One pair for all the plain repositories that both versions have, with every setting open. */
function sharedPair(sites: Both<Site>): RepositoryPair | undefined {
  const [older, newer] = inBoth(sites, (site) => plainAmong(site, site.repositories));
  if (!older || !newer) return undefined;
  const names = [...newer.values.keys()].filter((name) => older.values.has(name));
  const standing = { name: newer.general.name };
  const opened = sites[1].opened(sites[0].opened(standing, ALL_OPEN), ALL_OPEN);
  const isSame = (name: string): boolean => {
    const [before, after] = inBoth(sites, (site) => JSON.stringify(existing(site, name)?.settings));
    return before === after;
  };
  const standsFor = names.filter(isSame);
  const within = is(standing.name, oneOf(standsFor));
  return {
    name: '',
    standsFor: new Set(standsFor),
    repositories: [opened, opened],
    within,
    standing,
  };
}

/** Each as it stands, then with all that is open in either version. A new one also has each of `ownRules`. */
function* repositoryPairs(
  sites: Both<Site>,
  ownRules: Files[],
  choice: Choice,
): Generator<RepositoryPair> {
  const names = unique([...repositoryNames(sites[1]), ...repositoryNames(sites[0])]);
  const fresh = newRepository(sites[1]);
  const shared = sharedPair(sites);
  if (shared) yield shared;
  const apart = names.filter((name) => !shared?.standsFor?.has(name));
  const alike = groupBy(apart, (name) => (choice.repositories ? name : linesOn(sites, name)));
  const plain = [...alike, undefined].map((same): RepositoryPair => {
    const [name, standsFor] = [same?.[0], same && new Set(same)];
    const repositories = inBoth(sites, (site) =>
      name === undefined ? site.opened(fresh, NOTHING_OPEN) : existing(site, name),
    );
    const within = name === undefined ? not(is(fresh.name, oneOf(names))) : TRUE;
    const standing = repositories[1] ?? repositories[0] ?? fresh;
    return { name, standsFor, repositories, within, standing };
  });
  yield* plain;
  for (const pair of plain) {
    const openedWith = (more?: Pick<Repository, 'rules'>): RepositoryPair['repositories'] =>
      inBoth(
        pair.repositories,
        (one) =>
          one &&
          sites[1].opened(sites[0].opened(more ? { ...one, ...more } : one, ALL_OPEN), ALL_OPEN),
      );
    const opened = openedWith();
    if (opened.some((one, at) => one !== pair.repositories[at]))
      yield { ...pair, repositories: opened };
    for (const rules of pair.name === undefined ? ownRules : [])
      yield { ...pair, repositories: openedWith({ rules }) };
  }
}
