// What a claim covers, cut into cells: in each, one repository and some people whom nothing tells apart.

import { isOfFreeName, type Action, type ActionName } from './action';
import { alike } from './alike';
import { formulasOfChains } from './chains';
import type { Claim } from './claim';
import { LIKE_TAGS } from './git-names';
import { cached, indexesNamed } from './lists';
import { all, any, equal, FALSE, is, not, TRUE, type Formula } from './logic/formula';
import { ANYTHING, fill, oneOf } from './logic/language';
import { called } from './logic/names';
import { canHold } from './logic/search';
import { isVariable, open, type Open, type Text } from './logic/variable';
import { inNames, inPeople, inRepositories, namedIn } from './members';
import { anyone, newcomerIn, rosterOf, SITE, withServerGroups } from './people';
import { THE_PUBLIC, type Person, type Question, type Repository, type Scene } from './question';
import { waysTo, type Way } from './routes';
import { argumentVariable, isFree, newRepository, repositoryNames, sceneOf } from './scenes';
import { checkPeople, checkRepositories, existingIn } from './set-checks';
import { BadSet, itemsOf, onlyName, type Item, type NameSet } from './sets';
import type { Site } from './site';

export interface Cell {
  question: Open<Question>;
  /** Holds for the values that the claim covers. */
  within: Formula;
  /** Empty for a newcomer whose name is open. */
  people: Person[];
  /** The ways to the effect, in this scene or in one that the person has changed. */
  waysIn: (scene: Open<Scene>) => Way[];
  ways: Way[];
}

/** Those whom a claim may cover, besides the site's own people: the suite's administrator, or a scenario's users. */
export interface Extras {
  people?: Person[];
}

const READS: (ActionName | undefined)[] = ['read', 'see', 'read-settings'];

export class Coverage {
  private readonly roster: Person[];
  readonly repositories: Open<Repository>[];
  /** These are covered only when all is open. */
  readonly earlier: Open<Repository>[];
  /** They are no repositories, so only a "can't" covers them. */
  readonly aliases: Open<Repository>[];
  private readonly action: Open<Action>;

  /** Throws BadSet. */
  constructor(
    private readonly site: Site,
    private readonly claim: Claim,
    { people = [] }: Extras = {},
  ) {
    this.roster = rosterFor(site, claim, people);
    this.action = actionOf(site, claim);
    const mayHold = (set: NameSet, repository: Open<Repository>): boolean => {
      const { scene, when } = this.sceneFor(anyone(site), repository, true);
      return canHold(all(when, inRepositories(site, set, scene)));
    };
    const isOfFreeNames = isOfFreeName(claim.action);
    const mayBeNew = (set: NameSet): boolean => mayHold(set, newRepository(site));
    checkRepositories(site, claim.repositories, mayBeNew, isOfFreeNames);
    const existing =
      claim.action === 'create-repository' ? [] : existingIn(site, claim.repositories);
    const isTaken = existing.length > 0 && onlyName(claim.repositories) !== undefined;
    const hasNew =
      (claim.scope !== 'existing' || isOfFreeNames) && !isTaken && mayBeNew(claim.repositories);
    this.repositories = [...existing, ...(hasNew ? [newRepository(site)] : [])];
    const hasEarlier = claim.scope === 'open' && !claim.can && !isOfFreeNames;
    this.earlier = (
      (hasEarlier && site.fromEarlierRules?.(existing, newRepository(site))) ||
      []
    ).filter((one) => mayHold(claim.repositories, one));
    const hasAliases = !claim.can && !isOfFreeNames;
    this.aliases = ((hasAliases && site.aliases?.(newRepository(site).name)) || []).filter((one) =>
      mayHold(claim.repositories, one),
    );
    if (this.repositories.length === 0 && claim.scope !== 'existing')
      throw new BadSet(
        `"${claim.repositories.text}" covers no repository, so the step would pass untried.`,
      );
    const scenes = (): Open<Scene>[] =>
      this.repositories.map((one) => this.sceneFor(anyone(site), one, true).scene);
    checkPeople(site, claim.people, this.roster, scenes);
  }

  /** With `isOpen`, all that a checkout leaves open is so. Otherwise they are as things stand. */
  cellsIn(repository: Open<Repository>, isOpen: boolean): Cell[] {
    const classes = this.classesIn(repository, isOpen);
    const people: [Open<Person>, Person[]][] = classes.map((same) => [same[0], same]);
    for (const person of this.withOpenNames(classes, isOpen)) people.push([person, []]);
    return people.flatMap(([person, same]) => this.cellFor(person, repository, isOpen, same) ?? []);
  }

  /** A cell for each person, as things stand. */
  *cellsOfOne(): Generator<Cell> {
    for (const repository of [...this.repositories, ...this.aliases])
      for (const person of [...this.roster, ...this.withOpenNames([], false)]) {
        const cell = this.cellFor(
          person,
          repository,
          false,
          isVariable(person.name) ? [] : [person as Person],
        );
        if (cell) yield cell;
      }
  }

  private classesIn(repository: Open<Repository>, isOpen: boolean): [Person, ...Person[]][] {
    const { site, claim, roster } = this;
    const name = claim.isAboutOthers ? undefined : onlyName(claim.people)?.replace(SITE, '');
    if (name !== undefined) return indexesNamed(roster, name).map((at) => [roster[at] as Person]);
    const { scene, within } = this.withinFor(anyone(site), repository, isOpen);
    const waysIn = this.waysFor(scene, isOpen);
    return alike(site, roster, [
      within,
      // For "can", it also matters whose requests are in doubt.
      ...waysIn(scene).flatMap((way) => [way.allowed, ...(claim.can ? [way.surelyAllowed] : [])]),
      ...(isOpen ? formulasOfChains(site, scene, waysIn) : []),
    ]);
  }

  /** The newcomers whose names are left to the search. */
  private withOpenNames(classes: Person[][], isOpen: boolean): Open<Person>[] {
    const { site, claim } = this;
    const { name } = anyone(site);
    const kinds = itemsOf(claim.people).map((item) => item.is);
    if (claim.scope === 'existing') return [];
    // A group that is named after the repository may be one that the site does not have yet.
    // Its members are also taken to be in the groups that the claim pairs it with, or for the others in any one.
    const besides = claim.isAboutOthers
      ? site.groups.map((group) => [group])
      : intersections(claim.people).map(groupsIn);
    const ofNamedGroups = itemsOf(claim.people).some(
      (item) => item.is === 'role' && item.name.startsWith('@'),
    )
      ? [[], ...besides].map((groups) => ({
          ...newcomerIn(site, groups),
          joined: [...groups, open.text('group', site.names.group)],
        }))
      : [];
    if (!isOpen && claim.isAboutOthers) return ofNamedGroups;
    if (!isOpen)
      return [
        ...(kinds.includes('pattern') ? [{ name, groups: [], isNew: true }] : []),
        ...ofNamedGroups,
      ];
    if (claim.isAboutOthers || kinds.includes('all') || hasBoth(claim.people))
      return [anyone(site)];
    const newcomers = classes.flatMap((same) => same.find(({ isNew }) => isNew) ?? []);
    return [...newcomers, ...ofNamedGroups].map((one) => ({ ...one, name }));
  }

  private cellFor(
    person: Open<Person>,
    repository: Open<Repository>,
    isOpen: boolean,
    people: Person[],
  ): Cell | undefined {
    const { door } = this.claim;
    const { scene, within } = this.withinFor(
      person.isPublic ? person : withServerGroups(this.site, person),
      repository,
      isOpen,
    );
    if (!canHold(within)) return undefined;
    const question = { ...scene, action: this.action, door: door === 'any' ? undefined : door };
    const waysIn = this.waysFor(scene, isOpen);
    const cell = { question, within, people, waysIn, ways: waysIn(scene) };
    if (!repository.isAlias) return cell;
    const leadsSomewhere = all(within, any(...cell.ways.map(({ when }) => when)));
    return canHold(leadsSomewhere) ? { ...cell, within: leadsSomewhere } : undefined;
  }

  private waysFor(first: Open<Scene>, isOpen: boolean): Cell['waysIn'] {
    const { site, claim, action } = this;
    const door = claim.door === 'any' ? undefined : claim.door;
    const reach = isOpen ? 'chains' : claim.can ? 'own' : 'request';
    // A claim about the others asks the public once, or has let it through.
    const asPublic = claim.can ? claim.door === 'any' : !door && !claim.isAboutOthers;
    // What the public can do only once this person has changed something is theirs to answer for.
    const afterChanges = asPublic || (!door && !this.letsPublic(first));
    const thePublic = withServerGroups(site, THE_PUBLIC);
    return ({ person, repository }) =>
      waysTo(
        site,
        { person, repository, action, door },
        { reach, thePublic, asPublic: repository === first.repository ? asPublic : afterChanges },
      );
  }

  private letsPublic({ repository }: Open<Scene>): boolean {
    return (
      this.claim.isAboutOthers === true &&
      inPeople(this.site, this.claim.people, { person: THE_PUBLIC, repository }) === TRUE
    );
  }

  private sceneFor(
    person: Open<Person>,
    repository: Open<Repository>,
    isOpen: boolean,
  ): ReturnType<typeof sceneOf> {
    const { site, claim } = this;
    if (claim.action === 'create-repository') {
      const scene = {
        person,
        repository: { name: repository.name, isNew: true as const, creator: person.name },
      };
      return { scene, when: isFree(site, scene) };
    }
    return sceneOf(site, person, repository, {
      isAll: isOpen || (claim.isWithAnyRole === true && repository.isNew === true),
      named: namedIn(claim.people, claim.repositories),
      namesOwnRules: itemsOf(claim.repositories).some((item) => item.is === 'own rules'),
      hasLists: isOpen,
    });
  }

  private withinFor(
    person: Open<Person>,
    repository: Open<Repository>,
    isOpen: boolean,
  ): { scene: Open<Scene>; within: Formula } {
    const { site, claim } = this;
    const { scene, when } = this.sceneFor(person, repository, isOpen);
    const inArguments = Object.entries(claim.arguments).map(([key, { sort, set }]) =>
      inNames(site, set, argumentOf(site, claim, key), sort, person),
    );
    // "Can" does not promise the odd names that a server mistakes for tags, unless it names one.
    const { ref } = claim.arguments;
    if (claim.can && site.movesTagsByForce && ref && onlyName(ref.set) === undefined)
      inArguments.push(not(is(argumentOf(site, claim, 'ref'), LIKE_TAGS)));
    const isSought =
      !isOpen && isVariable(person.name) && !person.joined
        ? hasSoughtName(claim.people, person.name)
        : TRUE;
    return {
      scene,
      within: all(
        this.coversPerson(scene),
        isSought,
        inRepositories(site, claim.repositories, scene),
        ...inArguments,
        this.isPossible(scene),
        when,
      ),
    };
  }

  /** A set leaves out what no server would do: to give a name that is taken, or to put a group in itself. */
  private isPossible({ repository }: Open<Scene>): Formula {
    const { site, claim } = this;
    const { member, group } = claim.arguments;
    if (member?.sort === 'group' && group) {
      const [inner, outer] = [argumentOf(site, claim, 'member'), argumentOf(site, claim, 'group')];
      return isVariable(inner) || isVariable(outer) ? not(equal(inner, outer)) : TRUE;
    }
    const to = claim.arguments.to && argumentOf(site, claim, 'to');
    if (!isVariable(to)) return TRUE;
    const { sort } = claim.arguments.to as Claim['arguments'][string];
    if (sort !== 'repository') return not(equal(to, argumentOf(site, claim, sort)));
    const isOld = claim.action === 'restore' ? FALSE : equal(to, repository.name);
    return all(not(isOld), not(is(to, oneOf(repositoryNames(site)))));
  }

  private coversPerson(scene: Open<Scene>): Formula {
    const { site, claim } = this;
    const { isAboutOthers, door = 'any' } = claim;
    const isListed = inPeople(site, claim.people, scene, !claim.can && door !== 'ssh');
    // Whoever comes to a public door comes as the public.
    if (door !== 'any' && door !== 'ssh')
      return scene.person.isPublic ? (isAboutOthers ? not(isListed) : TRUE) : FALSE;
    if (scene.person.isPublic && door === 'ssh') return FALSE;
    if (!isAboutOthers) return isListed;
    const letsAllRead = door === 'any' && READS.includes(claim.action) && this.letsPublic(scene);
    return letsAllRead ? FALSE : not(isListed);
  }
}

/** A single name, or else the variable that ranges over the argument's set. */
export function argumentOf(site: Site, claim: Claim, key: string): Text {
  const { sort, set } = claim.arguments[key] as Claim['arguments'][string];
  const name = sort === 'user' && set.text === 'everyone' ? undefined : onlyName(set);
  // On a live server, git lets nobody delete the current branch, so that makes a poor example.
  if (claim.action === 'delete' && claim.scope === 'existing')
    return name ?? open.text('the ref', called(site.names.ref, 'refs/heads/topic'));
  return name ?? argumentVariable(site, key, sort);
}

/** A project's own action gets one whose rules tell its refs and repositories apart. */
function actionOf(site: Site, claim: Claim): Open<Action> {
  const keys = Object.keys(claim.arguments);
  if (claim.action) {
    const given = keys.map((key) => [key, argumentOf(site, claim, key)]);
    return {
      name: claim.action,
      ...(claim.isPlain && { isPlain: true }),
      ...Object.fromEntries(given),
    } as Open<Action>;
  }
  const ref = keys.find((key) => claim.arguments[key]?.sort === 'ref');
  return ref === undefined ? { name: 'see' } : { name: 'push', ref: argumentOf(site, claim, ref) };
}

const rosters = new WeakMap<Site, Person[]>();

/** It has a newcomer for each `@a who are also @b`, as there may be nobody in both yet. */
function rosterFor(site: Site, { people: set, scope }: Claim, extra: Person[]): Person[] {
  const usual =
    scope === 'existing'
      ? cached(rosters, site, () => rosterOf(site).filter(({ isNew }) => !isNew))
      : rosterOf(site);
  const inSeveral = (scope === 'existing' ? [] : intersections(set))
    .map(groupsIn)
    .flatMap((groups) => (groups.length > 1 ? newcomerIn(site, groups) : []));
  if (extra.length + inSeveral.length === 0) return usual;
  const others = usual.filter(
    ({ name, isPublic }) => isPublic ?? !extra.some((one) => one.name === name),
  );
  return [...extra, ...others, ...inSeveral];
}

const intersections = ({ items }: NameSet): Item[][] =>
  items.flatMap((item) =>
    item.is === 'both' ? [item.items] : item.is === 'set' ? intersections(item.set) : [],
  );

const groupsIn = (items: Item[]): string[] =>
  items.flatMap((item) => (item.is === 'group' ? item.name : []));

const hasBoth = (set: NameSet): boolean => intersections(set).length > 0;

/** As things stand a newcomer has an ordinary name, unless the set asks for names of some pattern. */
const hasSoughtName = ({ items }: NameSet, name: Text): Formula =>
  any(
    ...itemsOf({ text: '', items }).map((item) =>
      item.is === 'pattern'
        ? is(
            name,
            fill(item.pattern, () => ANYTHING),
          )
        : FALSE,
    ),
  );
