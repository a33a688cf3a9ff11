import type { Program } from '../lace/link';
import { expandedKeys, EXPANSION } from '../lace/match';
import { matchesOf, namesIn, walk, type Define, type Include, type Match } from '../lace/syntax';
import type { Word } from '../lace/words';
import { isListKey } from '../vocabulary';
import { patternProblem } from './comparison';

/** What may be an error for some requests, though the rules compile. */
export function* hazardsIn({ statements }: Program): Generator<{ word: Word; problem: string }> {
  const definitions = new Map<string, { statement: Define; guards: Include[] }>();
  for (const { statement, within } of walk(statements)) {
    for (const match of matchesOf(statement)) {
      const [word, problem] = [match.words.value, problemIn(match)];
      if (problem) yield { word, problem: `bad pattern: ${problem}` };
      for (const key of expandedKeys(match).filter(isListKey))
        yield { word, problem: `\${${key}} is a list; put it on the left of the operator` };
    }
    for (const { name, word } of namesIn(statement)) {
      const guard = definitions.get(name)?.guards.find((include) => !within.includes(include));
      if (guard)
        yield {
          word,
          problem: `${name} exists only when the include at ${guard.file}:${guard.line} runs, and is an error otherwise; define it earlier`,
        };
    }
    if (statement.kind !== 'define') continue;
    const first = definitions.get(statement.name)?.statement;
    const word = statement.words[1] as Word;
    if (first)
      yield {
        word,
        problem: `${first.name} is also defined at ${first.file}:${first.line}, and a request that passes both is an error; rename one`,
      };
    definitions.set(statement.name, {
      statement,
      guards: within.filter(({ conditions }) => conditions.length > 0),
    });
  }
}

export const problemIn = ({ comparison, value }: Match): string | undefined =>
  patternProblem(comparison, value.replace(EXPANSION, 'x'));
