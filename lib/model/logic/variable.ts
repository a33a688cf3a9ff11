// The parts of a case that are left open, for the search to choose.

import { cached } from '../lists';
import type { Language } from './language';
import type { Names } from './names';

interface Base {
  readonly id: number;
  /** Two variables of one name are the same variable. */
  readonly name: string;
  /** It is part of how a request is made, so the person who makes it can choose it. */
  readonly isChoice: boolean;
}

export interface TextVariable extends Base {
  readonly is: 'text';
  readonly names: Names;
  /** For one that follows from others: `subject` is in `language`, and `compute` gives its value. */
  readonly definition?: Definition;
}

export interface Definition {
  subject?: TextVariable;
  language: (self: TextVariable) => Language;
  compute: (valueOf: (variable: TextVariable) => string) => string;
}

/** Any number of names. */
export interface ListVariable extends Base {
  readonly is: 'list';
  readonly names: Names;
}

export interface FlagVariable extends Base {
  readonly is: 'flag';
}

export type Variable = TextVariable | ListVariable | FlagVariable;

export type Text = string | TextVariable;
export type List = readonly (Text | ListVariable)[];
export type Flag = boolean | FlagVariable;

/** Plain data in which variables may stand for texts, flags and items of lists. */
export type Open<T> = T extends string
  ? string extends T
    ? Text
    : T
  : T extends boolean
    ? Flag
    : T extends readonly string[]
      ? List
      : T extends ReadonlyMap<unknown, unknown>
        ? T
        : { [Key in keyof T]: Open<T[Key]> };

/** A variable that is left out has its usual value: a usual name, an empty list, or false. */
export type Values = ReadonlyMap<Variable, string | string[] | boolean>;

const variables = new Map<string, Variable>();

function declare<T extends Variable>(variable: Omit<T, 'id'>, names?: Names): T {
  const key = [variable.is, variable.name, variable.isChoice, names?.legal.id, names?.usual].join();
  return cached(variables, key, () => ({ ...variable, id: variables.size }) as T) as T;
}

/** Makes variables. */
export interface Chooser {
  text(name: string, names: Names, definition?: Definition): TextVariable;
  list(name: string, names: Names): ListVariable;
  flag(name: string): FlagVariable;
  /** Another, whose variables are apart from this one's. */
  within(scope: string): Chooser;
}

const chooser = (isChoice: boolean, prefix = ''): Chooser => ({
  text: (name, names, definition) =>
    declare<TextVariable>({ is: 'text', name: prefix + name, isChoice, names, definition }, names),
  list: (name, names) =>
    declare<ListVariable>({ is: 'list', name: prefix + name, isChoice, names }, names),
  flag: (name) => declare<FlagVariable>({ is: 'flag', name: prefix + name, isChoice }),
  within: (scope) => chooser(isChoice, `${prefix}${scope}: `),
});

/** Makes variables for what a claim ranges over: "can" must hold for each of their values. */
export const open = chooser(false);

/** Makes variables for what the person chooses: "can" holds if some value of them will do. */
export const choice = chooser(true);

export const isVariable = (value: unknown): value is Variable =>
  typeof value === 'object' && value !== null && 'isChoice' in value;

export function textOf(text: Text, values: Values): string {
  if (typeof text === 'string') return text;
  return (
    (values.get(text) as string | undefined) ??
    text.definition?.compute((other) => textOf(other, values)) ??
    text.names.usual[0]
  );
}

export const listOf = (list: ListVariable, values: Values): string[] =>
  (values.get(list) as string[] | undefined) ?? [];

/** Puts values in place of the variables. A part that has none stays the object that it was. */
export const settle = <T>(data: Open<T>, values: Values): T => settled(data, values) as T;

function settled(data: unknown, values: Values): unknown {
  if (typeof data !== 'object' || data === null || data instanceof Map) return data;
  if (isVariable(data)) return valueOf(data, values);
  const before = Object.entries(data);
  const after = before.map(([key, part]): [string, unknown] => [key, settled(part, values)]);
  if (after.every(([, part], at) => part === before[at]?.[1])) return data;
  if (!Array.isArray(data)) return Object.fromEntries(after);
  return after.flatMap(([, part], at) => (isVariable(data[at]) ? part : [part]));
}

export function valueOf(variable: Variable, values: Values): string | string[] | boolean {
  if (variable.is === 'text') return textOf(variable, values);
  return variable.is === 'list' ? listOf(variable, values) : values.get(variable) === true;
}
