// What one of Lace's keys holds, where that may rest on variables.

import {
  all,
  any,
  FALSE,
  has,
  ifElse,
  is,
  not,
  TRUE,
  type Formula,
} from '../../model/logic/formula';
import { accepts, ANYTHING, fill, type Language } from '../../model/logic/language';
import { isVariable, type List, type ListVariable, type Text } from '../../model/logic/variable';
import { partOf, type NamePart } from '../../model/name-parts';

/** A text, and when the key holds it. */
export type Alternative = [when: Formula, text: Text];

export interface OpenFact {
  /** Its value, if no variable bears on it. */
  known?: string | readonly string[];
  /** The value, or some item of a list, is in the language. */
  has: (language: Language) => Formula;
  /** For `${key}`. A list has none. Exactly one of them holds. */
  alternatives?: () => Alternative[];
}

export type OpenFacts = (key: string) => OpenFact;

export const textFact = (text: Text = ''): OpenFact => ({
  known: typeof text === 'string' ? text : undefined,
  // Most texts that are known fit no filling of the gaps, as a basic write's empty ref does not.
  has: (language) =>
    typeof text === 'string' &&
    !accepts(
      fill(language, () => ANYTHING),
      text,
    )
      ? FALSE
      : is(text, language),
  alternatives: () => [[TRUE, text]],
});

export function eitherFact(when: Formula, then: Text, otherwise: Text): OpenFact {
  if (when === TRUE || when === FALSE) return textFact(when === TRUE ? then : otherwise);
  return {
    has: (language) => ifElse(when, is(then, language), is(otherwise, language)),
    alternatives: () => [
      [when, then],
      [not(when), otherwise],
    ],
  };
}

export const partFact = (whole: Text, part: NamePart): OpenFact =>
  typeof whole === 'string'
    ? textFact(part.of(whole))
    : {
        has: (language) => is(whole, part.within(language)),
        alternatives: () => [[TRUE, partOf(whole, part)]],
      };

export const isKnownList = (list: List): list is readonly string[] =>
  list.every((item) => typeof item === 'string');

export const isListVariable = (item: unknown): item is ListVariable =>
  isVariable(item) && item.is === 'list';

export const listFact = (list: List): OpenFact => ({
  known: isKnownList(list) ? list : undefined,
  has: (language) => has(list, language),
});

/** One value is no list, and a setting with none is empty. */
export function settingFact(values: List = []): OpenFact {
  const [first] = values;
  if (values.length < 2 && !isListVariable(first)) return textFact(first);
  return {
    ...listFact(values),
    has: (language) => any(has(values, language), all(not(has(values)), is('', language))),
  };
}
