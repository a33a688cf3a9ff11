// Scenes in which some parts are left to the search.

import { argumentsOf, type Action, type ActionName, type Sort } from './action';
import { cached } from './lists';
import { all, is, not, TRUE, type Formula } from './logic/formula';
import { oneOf } from './logic/language';
import { called } from './logic/names';
import {
  isVariable,
  open,
  settle,
  type Open,
  type TextVariable,
  type Values,
} from './logic/variable';
import { accountNames, withGroups } from './people';
import type { Person, Repository, Scene } from './question';
import { NOTHING_OPEN, type Opening, type Site } from './site';

const repositoryLists = new WeakMap<Site, string[]>();

export const repositoryNames = (site: Site): string[] =>
  cached(repositoryLists, site, () => site.repositories.map(({ name }) => name));

const makers = new WeakMap<Site, TextVariable>();

/** A repository of any name, made by anyone. Someone who has an account makes a better example. */
export const newRepository = (site: Site): Open<Repository> => ({
  name: open.text('repository', site.names.repository),
  isNew: true,
  creator: cached(makers, site, () => {
    const [first = 'colleague', ...rest] = [...accountNames(site), 'colleague'];
    return open.text('creator', called(site.names.user, first, ...rest));
  }),
});

/** What must be so for a person or a repository that is new: that its name is free. */
export const isFree = (site: Site, { person, repository }: Open<Scene>): Formula =>
  all(
    person.isNew ? not(is(person.name, oneOf(accountNames(site)))) : TRUE,
    repository.isNew ? not(is(repository.name, oneOf(repositoryNames(site)))) : TRUE,
  );

/** The person in the repository as it is opened. `when` holds wherever such a scene could come about. */
export function sceneOf(
  site: Site,
  person: Open<Person>,
  repository: Open<Repository>,
  opening: Opening = NOTHING_OPEN,
): { scene: Open<Scene>; when: Formula } {
  const scene = { person, repository: site.opened(repository, opening) };
  const isSupposed = repository.isNew ?? isVariable(repository.creator);
  return { scene, when: all(isFree(site, scene), isSupposed ? site.couldBeMade(scene) : TRUE) };
}

export const argumentVariable = (site: Site, key: string, sort: Sort): TextVariable =>
  open.text(`the ${key}`, site.names[sort]);

/** An action with a variable for each of these arguments, or for all that it has. */
export const openAction = (site: Site, name: ActionName, keys?: string[]): Open<Action> =>
  Object.fromEntries([
    ['name', name],
    ...argumentsOf(name)
      .filter(([key]) => keys?.includes(key) ?? true)
      .map(([key, sort]) => [key, argumentVariable(site, key, sort)]),
  ]) as Open<Action>;

/** Puts values in place of the variables. A part that has none stays the object that it was. */
export function concrete<T extends Scene>(site: Site, data: Open<T>, values: Values): T {
  const scene = settle<T>(data, values);
  const { person } = data as Open<Scene>;
  return scene.person === person ? scene : { ...scene, person: withGroups(site, scene.person) };
}
