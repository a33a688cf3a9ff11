// The actions that a matrix of rights lists, each with the argument that it is split by.

import { argumentsOf, type Action, type ActionName, type Sort } from './action';
import { cached, unique } from './lists';
import type { Formula } from './logic/formula';
import type { Open } from './logic/variable';
import type { Door, Question, Repository, Scene } from './question';
import type { Way } from './routes';
import { argumentVariable } from './scenes';
import type { Line, Site } from './site';

/** An action, with any arguments that are fixed. Any value will do for the others, but for `by`. */
export interface Verb {
  action: Action;
  /** The argument that gets a column for each kind of name. */
  by?: [key: string, sort: Sort];
  /** Without it, ssh for a user, and any public door for the public. */
  door?: Door;
}

/** It is split by what it is done to, if that is no new name and no role. */
export function verbOf(name: ActionName): Verb {
  const [first] = argumentsOf(name);
  const isSplit = first && first[1] !== 'repository' && first[1] !== 'role';
  return { action: { name } as Action, by: isSplit ? first : undefined };
}

const lists = new Map<string, Verb[]>();

/** Those of any of the sites. Equal lists are one object. */
export function verbsIn(sites: Site[], repository: Open<Repository>): Verb[] {
  const names = unique(sites.flatMap((site) => site.actionsIn(repository)));
  return cached(lists, names.join(), () => names.map(verbOf));
}

/** The verb's question, with this text for the argument that it is split by. By default, a variable. */
export function questionOf(
  site: Site,
  { person, repository }: Open<Scene>,
  { action, by, door }: Verb,
  text?: string,
): Open<Question> {
  const argument = by && { [by[0]]: text ?? argumentVariable(site, ...by) };
  return { person, repository, door, action: { ...action, ...argument } };
}

export const linesOf = (ways: Way[]): Line[] => ways.flatMap(({ checks }) => checks.flat(2));

/** All that decides which way is taken, and by which rule. */
export const formulasOf = (ways: Way[]): Formula[] => [
  ...ways.flatMap(({ when, provesCan }) => [when, provesCan]),
  ...linesOf(ways).map(({ when }) => when),
];
