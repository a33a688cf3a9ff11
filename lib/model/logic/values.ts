// Finds values for which some atoms hold and others do not, or names a few that cannot be so together.

import { cached, unique } from '../lists';
import { accepts, CannotBeWorkedOut, fill, outside } from './language';
import type { Literal } from './sat';
import { textsFor, type Condition } from './texts';
import {
  open,
  textOf,
  type ListVariable,
  type TextVariable,
  type Values,
  type Variable,
} from './variable';

/** A condition on one text, and the literals that call for it. */
interface Demand extends Condition {
  literals: Literal[];
}

export type Solution =
  | { values: Values }
  /** With `obstacle`, it is not known whether they can hold together. */
  | { conflict: Literal[]; obstacle?: CannotBeWorkedOut };

/**
 * The texts begin at their usual values. Each demand that they fail is taken up in turn, so that
 * only the few demands that matter are ever solved together.
 */
export function valuesFor(literals: Literal[]): Solution {
  const { demands, items } = demandsOf(literals);
  const texts = new Map<Variable, string>();
  const taken: Demand[] = [];
  for (;;) {
    const failed = demands.find((demand) => !isMet(demand, texts));
    if (!failed) break;
    const related = relatedTo(failed, taken);
    taken.push(failed);
    try {
      const found = solve(related);
      if (!found) return { conflict: literalsOf(fewest(related)) };
      for (const [variable, text] of found) texts.set(variable, text);
      if (!isMet(failed, texts))
        throw new CannotBeWorkedOut('a name in a pattern could not be chosen');
    } catch (obstacle) {
      if (!(obstacle instanceof CannotBeWorkedOut)) throw obstacle;
      return { conflict: literalsOf(related), obstacle };
    }
  }
  const values = new Map<Variable, string | string[] | boolean>(texts);
  for (const [list, some] of items) {
    values.set(list, unique(some.map((item) => textOf(item, texts))));
    for (const item of some) values.delete(item);
  }
  for (const { atom, holds } of literals)
    if (typeof atom.subject === 'object' && atom.subject.is === 'flag')
      values.set(atom.subject, holds);
  return { values };
}

/** A list gets an item for each atom that is to hold, and no item may make any other atom hold. */
function demandsOf(literals: Literal[]): {
  demands: Demand[];
  items: Map<ListVariable, TextVariable[]>;
} {
  const demands: Demand[] = [];
  const items = new Map<ListVariable, TextVariable[]>();
  for (const literal of literals) {
    const { subject, language, id } = literal.atom;
    if (typeof subject === 'string' || subject.is === 'text')
      demands.push({
        subject,
        language: literal.holds ? language : outside(language),
        literals: [literal],
      });
    else if (subject.is === 'list' && literal.holds) {
      const item = open.text(`an item of ${subject.name} (${id})`, subject.names);
      cached(items, subject, () => []).push(item);
      demands.push({ subject: item, language, literals: [literal] });
      for (const other of literals)
        if (other.atom.subject === subject && !other.holds)
          demands.push({
            subject: item,
            language: outside(other.atom.language),
            literals: [literal, other],
          });
    }
  }
  const variables = new Set(demands.flatMap(variablesIn));
  const definitions: Demand[] = [];
  for (const variable of variables) {
    const { subject = variable, language } = variable.definition ?? {};
    if (!language) continue;
    const definition = { subject, language: language(variable), literals: [] };
    definitions.push(definition);
    for (const other of variablesIn(definition)) variables.add(other);
  }
  // What must be so narrows the choice far more than what must not, so it comes first.
  const [wanted, unwanted] = [true, false].map((holds) =>
    demands.filter((demand) => demand.literals.at(-1)?.holds === holds),
  ) as [Demand[], Demand[]];
  return { demands: [...definitions, ...wanted, ...unwanted], items };
}

const variablesIn = ({ subject, language }: Condition): TextVariable[] => [
  ...(typeof subject === 'string' ? [] : [subject]),
  ...(language.gaps as TextVariable[]),
];

function isMet({ subject, language }: Condition, texts: Values): boolean {
  const filled = fill(language, (gap) => textOf(gap as TextVariable, texts));
  return accepts(filled, textOf(subject, texts));
}

/** The demand, and those of the others that share a variable with it, directly or not. */
function relatedTo(demand: Demand, others: Demand[]): Demand[] {
  const related = new Set([demand]);
  for (const one of related)
    for (const variable of variablesIn(one))
      for (const other of others) if (variablesIn(other).includes(variable)) related.add(other);
  return [...related];
}

const solved = new Map<string, Map<TextVariable, string> | undefined>();

function solve(demands: Demand[]): Map<TextVariable, string> | undefined {
  const keys = demands.map(({ subject, language }) =>
    JSON.stringify([typeof subject === 'string' ? subject : subject.id, language.id]),
  );
  return cached(solved, keys.sort().join(), () => textsFor(demands));
}

/** The fewer demands a conflict names, the more dead ends it saves the search. The first is needed. */
function fewest(demands: Demand[]): Demand[] {
  let kept = demands;
  for (const demand of demands.slice(1)) {
    const others = kept.filter((one) => one !== demand);
    if (!solve(others)) kept = others;
  }
  return kept;
}

const literalsOf = (demands: Demand[]): Literal[] =>
  unique(demands.flatMap(({ literals }) => literals));
