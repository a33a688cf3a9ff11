// Reads from formulas the patterns by which they tell one name from another.

import { named, variablesOf, type Atom } from './logic/formula';
import {
  ANYTHING,
  CannotBeWorkedOut,
  fill,
  gapFor,
  mapParts,
  type Language,
} from './logic/language';
import type { TextVariable, Variable } from './logic/variable';
import { shortest } from './logic/walk';
import { WHO } from './sets';

/** Takes a sentence for each thing that cannot be worked out, and was left out. */
export type Beyond = Set<string>;

/** Undefined, with the reason among `beyond`, if it cannot be worked out. `lead` goes before the reason. */
export function unless<T>(beyond: Beyond, work: () => T, lead = ''): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut)) throw error;
    beyond.add(lead + error.message);
    return undefined;
  }
}

/** Those that have an automaton. */
export const workable = (patterns: Language[], beyond: Beyond): Language[] =>
  patterns.filter((pattern) =>
    unless(
      beyond,
      () => [shortest(fill(pattern, () => 'x'))],
      'Names that only one pattern tells apart are taken for one kind. ',
    ),
  );

/**
 * The names for which an atom about the variable can hold, if a pattern can say that. A gap for one of
 * `people` becomes WHO, and any other takes any text.
 */
export function patternOn(
  variable: TextVariable,
  { subject, language }: Atom,
  people: Variable[] = [],
): Language | undefined {
  if (subject === variable) return withWho(language, people);
  if (typeof subject === 'string') return undefined;
  if (language === named(variable)) return people.includes(subject) ? gapFor(WHO) : ANYTHING;
  if (subject.is !== 'text' || subject.definition?.subject !== variable) return undefined;
  return fill(subject.definition.language(subject), () => withWho(language, people));
}

/** The atom tests the variable, or a part of it. */
export const isAbout = (variable: TextVariable, atom: Atom): boolean =>
  variablesOf(atom).some(
    (one) => one === variable || (one.is === 'text' && one.definition?.subject === variable),
  );

function withWho(language: Language, people: Variable[]): Language {
  if (language.gaps.length === 0) return language;
  if (language.kind !== 'gap') return mapParts(language, (part) => withWho(part, people));
  return people.includes(language.gap as Variable) ? gapFor(WHO, language.reading) : ANYTHING;
}
