// Sorts people into classes that some formulas cannot tell apart, so that one can answer for each.

import { cached, groupBy, unique } from './lists';
import {
  atomHolds,
  atomsOf,
  equal,
  named,
  variablesOf,
  type Atom,
  type Formula,
} from './logic/formula';
import { accepts, after, ANYTHING, fill, orNone } from './logic/language';
import { isReadAsPattern, observersOf, type Condition } from './logic/texts';
import {
  isVariable,
  type Text,
  type TextVariable,
  type Values,
  type Variable,
} from './logic/variable';
import { groupsVariable, nameVariable } from './people';
import type { Person } from './question';
import type { Site } from './site';

/** Indexes of some people. */
type Sets = number[][];

const known = new WeakMap<Person[], Map<unknown, Sets>>();

/** The formulas are about `anyone(site)`. It is quicker if it gets the same array of people each time. */
export function alike(site: Site, people: Person[], formulas: Formula[]): [Person, ...Person[]][] {
  const { rowOf } = partition(people.length, setsApart(site, people, formulas));
  const classes: Person[][] = [];
  people.forEach((person, at) => (classes[rowOf[at] as number] ??= []).push(person));
  return classes as [Person, ...Person[]][];
}

/** Two people are alike if they are in the same of these sets. */
export function setsApart(site: Site, people: Person[], formulas: Formula[]): Sets {
  const [who, groups] = [nameVariable(site), groupsVariable(site)];
  const own = cached(known, people, () => {
    // A large site has thousands of atoms that each name one person.
    const byName = groupBy(people.keys(), (at) => people[at]?.name);
    return new Map<unknown, Sets>(
      byName.map((same) => [equal(who, people[same[0]]?.name ?? ''), [same]]),
    );
  });
  /** The largest set is left out, as it is all the rest. */
  const setsBy = (key: unknown, markOf: () => (person: Person) => unknown): Sets =>
    cached(own, key, () => {
      const mark = markOf();
      const sets = groupBy(people.keys(), (at) => mark(people[at] as Person));
      return sets.sort((a, b) => b.length - a.length).slice(1);
    });
  const valuesOf = (person: Person): Values =>
    new Map<Variable, string | string[]>().set(who, person.name).set(groups, groupsOf(person));

  const all = [setsBy(site, () => (person) => person.isPublic ?? site.traitsOf(person))];
  const atoms = atomsOf(...formulas);
  const related: Atom[] = [];
  for (const atom of atoms) {
    const variables = variablesOf(atom);
    if (variables.every((one) => one === who || one === groups))
      all.push(setsBy(atom, () => (person) => atomHolds(atom, valuesOf(person))));
    else if (variables.includes(who)) related.push(atom);
    if (atom.subject === groups && variables.some((one) => one !== who && one !== groups))
      all.push(setsBy(`groups ${atom.id}`, () => groupsThatMayMatch(atom)));
  }
  if (related.length > 0) {
    const conditions = conditionsAround(who, related, atoms);
    const key = conditions.map(
      ({ subject, language }) => `${isVariable(subject) ? subject.id : subject} ${language.id}`,
    );
    all.push(setsBy(key.join(), () => traceIn(who, conditions)));
  }
  return all.flat();
}

const groupsOf = ({ groups, joined = [] }: Person): string[] => unique([...groups, ...joined]);

function groupsThatMayMatch({ language }: Atom): (person: Person) => string {
  const widest = fill(language, () => ANYTHING);
  return (person) =>
    groupsOf(person)
      .filter((group) => accepts(widest, group))
      .sort()
      .join();
}

/** The atoms that share a variable with those about the name, directly or not. */
function conditionsAround(who: TextVariable, related: Atom[], atoms: Atom[]): Condition[] {
  const around = new Set(related);
  const variables = new Set(related.flatMap(variablesOf));
  for (const variable of variables)
    for (const atom of variable === who
      ? []
      : atoms.filter((one) => variablesOf(one).includes(variable))) {
      around.add(atom);
      for (const other of variablesOf(atom)) variables.add(other);
    }
  const definitions = [...variables].flatMap((one) =>
    one.is === 'text' && one.definition
      ? { subject: one.definition.subject ?? one, language: one.definition.language(one) }
      : [],
  );
  return [...around, ...definitions].map(({ subject, language }) =>
    subject === who && language.kind === 'gap'
      ? { subject: language.gap as TextVariable, language: named(who) }
      : { subject: subject as Text, language },
  );
}

/** Two names have one trace if either can take the other's place in any text, unnoticed. */
function traceIn(who: TextVariable, conditions: Condition[]): (person: Person) => string {
  const isOwn = ({ name }: Person): string => name;
  if (conditions.some(({ subject, language }) => subject === who && language.gaps.length > 0))
    return isOwn;
  const isPattern = conditions.some(({ language }) => isReadAsPattern(language, who));
  const observers = orNone(() => observersOf(who, conditions));
  if (!observers) return isOwn;
  return ({ name }) =>
    isPattern && /[^\w@]/.test(name)
      ? name
      : ` ${observers.map((one) => after(one, name).id).join()}`;
}

export interface Rows {
  /** For each of the people, the number of their row. */
  rowOf: ArrayLike<number>;
  /** For each row, the index of its first person. */
  firsts: number[];
}

/** Two people share a row if they are in the same sets. */
export function partition(size: number, sets: Sets): Rows {
  const marks = new Uint32Array(size);
  let count = 1;
  for (const set of sets) {
    const splitFrom = new Map<number, number>();
    for (const person of set)
      marks[person] = cached(splitFrom, marks[person] as number, () => count++);
  }
  const [firsts, numbers]: [number[], number[]] = [[], []];
  const rowOf = size > 0xffff ? marks : new Uint16Array(size);
  for (let person = 0; person < size; person++)
    rowOf[person] = numbers[marks[person] as number] ??= firsts.push(person) - 1;
  return { rowOf, firsts };
}
