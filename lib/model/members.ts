// Whether a set holds a person, a repository or a name.

import type { Sort } from './action';
import { unique } from './lists';
import {
  all,
  any,
  equal,
  FALSE,
  has,
  is,
  named,
  not,
  TRUE,
  truth,
  type Formula,
} from './logic/formula';
import { ANYTHING, fill, just, NOTHING, oneOf, sequence, type Language } from './logic/language';
import { canHold } from './logic/search';
import { isVariable, type Open, type Text } from './logic/variable';
import { partOf, repositoryPart } from './name-parts';
import { accountNames, anyone, SITE } from './people';
import { PUBLIC, THE_PUBLIC, type Person, type Repository, type Scene } from './question';
import { inSet, itemsOf, type Item, type NameSet } from './sets';
import type { Site } from './site';

/** With `asPublic`, a role that the public holds is everyone's, as everyone is also the public. */
export const inPeople = (site: Site, set: NameSet, scene: Open<Scene>, asPublic = false): Formula =>
  inSet(set, (item) => {
    const isShared = asPublic && item.is === 'role' && !item.name.startsWith('@');
    const publicly = isShared ? site.hasRole({ ...scene, person: THE_PUBLIC }, item.name) : FALSE;
    return any(isPerson(site, item, scene), publicly);
  });

function isPerson(site: Site, item: Item, scene: Open<Scene>): Formula {
  const { person } = scene;
  if (item.is === 'name' && item.name === PUBLIC) return truth(person.isPublic === true);
  if (person.isPublic) return FALSE;
  switch (item.is) {
    case 'name':
      return equal(
        person.name,
        item.name.startsWith(SITE) ? item.name.slice(SITE.length) : item.name,
      );
    case 'group':
      return site.isIn(person, just(item.name));
    case 'pattern':
      return is(
        person.name,
        fill(item.pattern, () => ANYTHING),
      );
    case 'role':
      return item.name.startsWith('@')
        ? site.isIn(person, groupNamedAfter(item.name.slice(1), scene.repository))
        : site.hasRole(scene, item.name);
    default:
      return truth(item.is === 'all');
  }
}

/** In a group such as `<repository/1>-team`, a part of the repository's name or a setting is filled in. */
function groupNamedAfter(template: string, { name, settings }: Open<Repository>): Language {
  function valueOfKey(key: string): Language {
    const part = key.startsWith('repository/') && repositoryPart(key.slice('repository/'.length));
    const [value] = part
      ? [partOf(name, part)]
      : key === 'repository'
        ? [name]
        : (settings?.[key] ?? []);
    return value === undefined || (isVariable(value) && value.is === 'list')
      ? NOTHING
      : named(value);
  }
  return sequence(
    ...template.split(/<([^>]*)>/).map((piece, at) => (at % 2 ? valueOfKey(piece) : just(piece))),
  );
}

const ALLOWS = /^\s*(allow|include)\b/m;

/** The public has no repository of its own, so for it a pattern with `<who>` holds none. */
export const inRepositories = (
  site: Site,
  set: NameSet,
  { person, repository }: Open<Scene>,
): Formula =>
  inSet(set, (item) => {
    const who = person.isPublic ? NOTHING : named(person.name);
    // `any repository` has each under its own name already.
    if (item.is === 'all' && repository.isAlias) return FALSE;
    if (item.is === 'group') return site.isInGroup(repository, item.name);
    if (item.is === 'setting') {
      const [values, pattern] = [repository.settings?.[item.key], fill(item.pattern, () => who)];
      return any(has(values, pattern), all(not(has(values)), is('', pattern)));
    }
    if (item.is !== 'own rules') return isNamed(item, repository.name, who);
    const { rules, supposedRules: { allows, denies } = {} } = repository;
    const areKnown = [...(rules?.values() ?? [])].some((text) => ALLOWS.test(text));
    return any(has(allows), all(truth(areKnown), not(has(denies))));
  });

/** For what an action is done to. A set of users may hold groups, which stand for their members. */
export function inNames(
  site: Site,
  set: NameSet,
  name: Text,
  sort: Sort,
  person: Open<Person>,
): Formula {
  const who = named(person.name, sort === 'ref' ? site.nameInRef : undefined);
  return inSet(set, (item) => {
    if (item.is === 'group' && sort === 'group') return equal(name, item.name);
    if (sort !== 'user') return isNamed(item, name, who);
    if (item.is === 'group') return site.isIn({ name, groups: [] }, just(item.name));
    return item.text === 'everyone'
      ? is(name, oneOf(accountNames(site)))
      : isNamed(item, name, who);
  });
}

function isNamed(item: Item, name: Text, who: Language): Formula {
  if (item.is === 'pattern')
    return is(
      name,
      fill(item.pattern, () => who),
    );
  return item.is === 'name' ? equal(name, item.name) : truth(item.is === 'all');
}

/** `its creator` and the holders of a role are those of `repository`. */
export const holdsPerson = (
  site: Site,
  set: NameSet,
  person: Person,
  repository = site.adminRepository,
): boolean => inPeople(site, set, { person, repository }) === TRUE;

/** Without a person, it is enough that the set holds it for someone. */
export const holdsRepository = (
  site: Site,
  set: NameSet,
  repository: Repository,
  person?: Person,
): boolean => canHold(inRepositories(site, set, { person: person ?? anyone(site), repository }));

/** The roles and settings that these sets speak of. */
export const namedIn = (...sets: NameSet[]): string[] =>
  unique(
    sets.flatMap(itemsOf).flatMap((item) => {
      if (item.is === 'setting') return item.key;
      if (item.is !== 'role' || item.name === 'creator') return [];
      if (!item.name.startsWith('@')) return item.name;
      return [...item.name.matchAll(/<(?!repository\b)([^>]*)>/g)].map(([, key = '']) => key);
    }),
  );
