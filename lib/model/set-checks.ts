// Refuses a set that holds nothing, as it is most likely misspelt and would pass any "can't".

import { REFS } from './git-names';
import { cached, indexesNamed, unique } from './lists';
import { is, type Formula } from './logic/formula';
import { ANYTHING, fill, orNone } from './logic/language';
import { canHold } from './logic/search';
import { open, type Open } from './logic/variable';
import { inPeople, inRepositories, namedIn } from './members';
import { anyone, newcomers, SITE, stepName } from './people';
import type { Person, Repository, Scene } from './question';
import {
  BadSet,
  inSet,
  itemsOf,
  NO_ONE,
  onlyName,
  patternsOf,
  type Item,
  type NameSet,
} from './sets';
import type { Site } from './site';
import { didYouMean } from './suggest';

const alone = (item: Item): NameSet => ({ text: item.text, items: [item] });

/** `scenes` has each repository that the claim covers, for anyone. Throws BadSet. */
export function checkPeople(
  site: Site,
  set: NameSet,
  roster: Person[],
  scenes: () => Open<Scene>[],
): void {
  for (const item of itemsOf(set)) {
    if (item.is === 'role' && !scenes().some((scene) => canBeHeld(site, item, scene))) {
      const hint = didYouMean(item.name, ['creator', ...site.roles]);
      throw new BadSet(`In these repositories, no one can be "${item.text}"${hint || '.'}`);
    }
    if (item.is === 'pattern' && !item.isRegex)
      throw new BadSet(
        `People are not matched by a pattern such as ${item.text}. Name them, or their @group.`,
      );
    if (
      item.is === 'group' &&
      !site.groups.includes(item.name) &&
      !roster.some(({ groups }) => groups.includes(item.name))
    )
      throw unknownPeople(site, item, roster);
    if (item.is === 'name' && !hasUser(site, roster, item.name))
      throw unknownPeople(site, item, roster);
  }
}

const hasUser = (site: Site, roster: Person[], name: string): boolean =>
  indexesNamed(roster, name.replace(SITE, '')).some(
    (at) => !roster[at]?.isNew || !newcomers(site).includes(roster[at]),
  );

function canBeHeld(site: Site, item: Item & { name: string }, scene: Open<Scene>): boolean {
  const isSet = site.repositories.some(({ settings = {} }) => Object.hasOwn(settings, item.name));
  const isKnown = isSet || /^(creator$|@)/.test(item.name) || site.roles.includes(item.name);
  return isKnown && canHold(inPeople(site, alone(item), scene));
}

function unknownPeople(site: Site, { is, text }: Item, roster: Person[]): BadSet {
  const names = roster.filter(({ isNew }) => !isNew).map(stepName);
  const meant = setFor(text);
  const hint = meant
    ? `; did you mean ${meant}?`
    : didYouMean(text, [...site.groups.map((name) => `@${name}`), ...names]);
  return new BadSet(
    `The site has no ${is === 'group' ? 'group' : 'user called'} ${text}${hint || '.'}`,
  );
}

/** The set that someone may mean by a word that is read as a name. */
export function setFor(word: string): string | undefined {
  if (/^(nobody|no-?one|none)$/i.test(word)) return NO_ONE;
  return /^(@?all|every(body|one)|any(body|one))$/i.test(word) ? 'everyone' : undefined;
}

/**
 * Throws BadSet if an item holds no repository that exists or, by `mayBeNew`, is to come. With
 * `areNew`, a name may be of one that is to come.
 */
export function checkRepositories(
  site: Site,
  set: NameSet,
  mayBeNew: (set: NameSet) => boolean,
  areNew: boolean,
): void {
  for (const item of itemsOf(set)) {
    if (item.is === 'setting' || item.is === 'own rules' || item.is === 'all') continue;
    // Where any name can be created, a misspelt one would be a repository to come.
    const mustExist = !areNew && item.is === 'name' && set.items.includes(item);
    if (existingIn(site, alone(item)).length === 0 && (mustExist || !mayBeNew(alone(item))))
      throw unknownRepositories(site, item);
  }
}

const existing = new WeakMap<Site, Map<string, Repository[]>>();

/** The repositories that exist and that the set could hold, whoever is asked about and whatever they are given. */
export function existingIn(site: Site, set: NameSet): Repository[] {
  const name = onlyName(set);
  if (name !== undefined)
    return indexesNamed(site.repositories, name).flatMap((at) => site.repositories[at] ?? []);
  const opening = { isAll: true, named: namedIn(set), namesOwnRules: true, hasLists: true };
  const key = JSON.stringify([
    set.text,
    itemsOf(set).map((item) => item.is === 'name' && item.name),
  ]);
  return cached(
    cached(existing, site, () => new Map<string, Repository[]>()),
    key,
    () =>
      site.repositories.filter((one) =>
        canHold(
          inRepositories(site, set, {
            person: anyone(site),
            repository: site.opened(one, opening),
          }),
        ),
      ),
  );
}

function unknownRepositories({ repositories }: Site, { is, text }: Item): BadSet {
  const known = repositories.flatMap(({ name, groups = [] }) => [
    name,
    ...[...name.matchAll(/\//g)].map(({ index }) => `${name.slice(0, index)}/*`),
    ...groups.map((group) => `@${group}`),
  ]);
  const hint = text === '@all' ? '; did you mean any repository?' : didYouMean(text, unique(known));
  const problem =
    is === 'name'
      ? `The site has no repository called ${text}`
      : `${text} covers no repository that exists or can be created`;
  return new BadSet(problem + (hint || '.'));
}

/** Throws BadSet unless each item, and the whole, holds a name that git allows. It needs no site. */
export function checkRefs(set: NameSet): void {
  const ref = open.text('a ref', REFS);
  const holdsRef = (item: Item): Formula => {
    const [pattern = ANYTHING] = patternsOf(alone(item));
    return is(
      ref,
      fill(pattern, () => 'someone'),
    );
  };
  const empty = [...itemsOf(set).map(alone), set].find(
    (part) => orNone(() => canHold(inSet(part, holdsRef))) === false,
  );
  if (empty) throw new BadSet(`"${empty.text}" holds no ref that git allows.`);
}
