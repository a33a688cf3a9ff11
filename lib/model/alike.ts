// Sorts people into classes that some formulas cannot tell apart, so that one can answer for each.

import { cached, unique } from './lists';
import { atomHolds, atomsOf, named, variablesOf, type Atom, type Formula } from './logic/formula';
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

/** For each person, a number that is the same for those who are alike in one respect. */
type Marks = Uint32Array;

const known = new WeakMap<Person[], Map<unknown, Marks>>();

/** The formulas are about `anyone(site)`. It is quicker if it gets the same array of people each time. */
export function alike(site: Site, people: Person[], formulas: Formula[]): [Person, ...Person[]][] {
  const [who, groups] = [nameVariable(site), groupsVariable(site)];
  const marksBy = (key: unknown, markOf: () => (person: Person) => unknown): Marks =>
    cached(
      cached(known, people, () => new Map<unknown, Marks>()),
      key,
      () => {
        const [numbers, mark] = [new Map<unknown, number>(), markOf()];
        return Uint32Array.from(people, (person) =>
          cached(numbers, mark(person), () => numbers.size),
        );
      },
    );

  const all = [marksBy(site, () => (person) => person.isPublic ?? site.traitsOf(person))];
  const atoms = atomsOf(...formulas);
  const related: Atom[] = [];
  for (const atom of atoms) {
    const variables = variablesOf(atom);
    if (variables.every((one) => one === who || one === groups))
      all.push(marksBy(atom, () => (person) => atomHolds(atom, valuesOf(site, person))));
    else if (variables.includes(who)) related.push(atom);
    if (atom.subject === groups && variables.some((one) => one !== who && one !== groups))
      all.push(marksBy(`groups ${atom.id}`, () => groupsThatMayMatch(atom)));
  }
  if (related.length > 0) {
    const conditions = conditionsAround(who, related, atoms);
    const key = conditions.map(
      ({ subject, language }) => `${isVariable(subject) ? subject.id : subject} ${language.id}`,
    );
    all.push(marksBy(key.join(), () => traceIn(who, conditions)));
  }
  return classesOf(people, all);
}

const groupsOf = ({ groups, joined = [] }: Person): string[] => unique([...groups, ...joined]);

const valuesOf = (site: Site, person: Person): Values =>
  new Map<Variable, string | string[]>([
    [nameVariable(site), person.name],
    [groupsVariable(site), groupsOf(person)],
  ]);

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

function classesOf(people: Person[], all: Marks[]): [Person, ...Person[]][] {
  const classOf = new Float64Array(people.length);
  for (const marks of all) {
    const numbers = new Map<number, number>();
    for (let at = 0; at < people.length; at++) {
      const key = (classOf[at] as number) * people.length + (marks[at] as number);
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      classOf[at] = numbers.get(key) as number;
    }
  }
  const classes: Person[][] = [];
  people.forEach((person, at) => (classes[classOf[at] as number] ??= []).push(person));
  return classes as [Person, ...Person[]][];
}
