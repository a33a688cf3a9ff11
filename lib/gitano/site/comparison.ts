// The values that a Lace comparison accepts, where its `${key}`s may be filled with variables.

import { named } from '../../model/logic/formula';
import {
  ANYTHING,
  CannotBeWorkedOut,
  NOTHING,
  opaque,
  sequence,
  type Language,
  type Reading,
} from '../../model/logic/language';
import { regex } from '../../model/logic/regex';
import type { Text, TextVariable } from '../../model/logic/variable';
import { PatternError, readPattern } from '../lace/lua-pattern-syntax';
import { compare, type Comparison } from '../lace/operators';
import { readPcre } from '../lace/pcre';
import { regexOf } from '../lace/regex';

export interface Accepted {
  values: Language;
  /** The values for which the pattern is an error, and why it is. */
  fault?: { values: Language; problem: string };
}

/** Stands for a variable while a pattern is read. No name has it. */
const MARK = '\x01';

/** A repetition after a variable applies to its last character, so the two are read together. */
const REPETITION = { pattern: /^[*+?-]?/, pcre: /^(?:(?:[*+?]|\{[\d,]+\})\??)?/ };

/** Throws CannotBeWorkedOut, for a pattern beyond the automata that has a variable in it. */
export function accepted(comparison: Comparison, pieces: Text[]): Accepted {
  if (comparison === 'pattern' || comparison === 'pcre') return byPattern(comparison, pieces);
  const text = sequence(...pieces.map((piece) => named(piece)));
  if (comparison === 'exact') return { values: text };
  return { values: comparison === 'prefix' ? sequence(text, ANYTHING) : sequence(ANYTHING, text) };
}

function byPattern(comparison: 'pattern' | 'pcre', pieces: Text[]): Accepted {
  const variables = pieces.filter((piece) => typeof piece !== 'string');
  const marked = pieces.map((piece) => (typeof piece === 'string' ? piece : MARK)).join('');
  const problem = patternProblem(comparison, marked);
  if (problem && comparison === 'pcre')
    return { values: NOTHING, fault: { values: ANYTHING, problem } };
  const values =
    variables.length > 0 ? withGaps(comparison, marked, variables) : whole(comparison, marked);
  return problem ? { values: NOTHING, fault: { values, problem } } : { values };
}

function whole(comparison: 'pattern' | 'pcre', pattern: string): Language {
  try {
    return regex(regexOf(comparison, pattern));
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut)) throw error;
    return opaque(error.why, (value) => compare(comparison, value, pattern));
  }
}

function withGaps(
  comparison: 'pattern' | 'pcre',
  marked: string,
  variables: TextVariable[],
): Language {
  const [first = '', ...others] = marked.split(MARK);
  if ([first, ...others.slice(0, -1)].some((piece) => /(?<![%\\])(\[[^\]]*|[%\\])$/.test(piece)))
    throw new CannotBeWorkedOut(`a name is filled into a set or an escape, after ${first}`);
  const flags = (comparison === 'pcre' && /^\(\?[ims]+\)/.exec(first)?.[0]) || '';
  const repetitions = others.map((piece) => REPETITION[comparison].exec(piece)?.[0] ?? '');
  const bare = [first, ...others.map((piece, at) => piece.slice(repetitions[at]?.length))];
  const [start = '', ...rest] = regexOf(comparison, bare.join(MARK))
    .replaceAll('\\x01', MARK)
    .split(MARK);
  return regex(
    start,
    ...variables.flatMap((variable, at) => [
      named(variable, readingOf(comparison, flags, repetitions[at] ?? '')),
      rest[at] ?? '',
    ]),
  );
}

/** Gitano does not escape a name, so its `.` and `-` are operators. */
const readingOf = (comparison: 'pattern' | 'pcre', flags: string, repetition: string): Reading => ({
  name: `${comparison} ${flags} ${repetition}`,
  read(name) {
    const pattern =
      comparison === 'pcre' ? `${flags}^(?:${name}${repetition})$` : `^${name}${repetition}$`;
    return patternProblem(comparison, pattern) ? NOTHING : whole(comparison, pattern);
  },
});

/** What is wrong with a pattern, if the comparison takes one. */
export function patternProblem(comparison: Comparison, pattern: string): string | undefined {
  try {
    if (comparison === 'pcre') readPcre(pattern);
    const last = comparison === 'pattern' ? readPattern(pattern).items.at(-1) : undefined;
    return last?.kind === 'malformed' ? last.problem : undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}
