import { isListKey } from '../vocabulary';
import type { Program } from '../lace/link';
import { PatternError, readPattern } from '../lace/lua-pattern-syntax';
import { EXPANSION, expandedKeys } from '../lace/match';
import { readPcre } from '../lace/pcre';
import { matchesOf, namesIn, walk, type Define, type Include, type Match } from '../lace/syntax';
import type { Word } from '../lace/words';

/** What is an error for some requests only, which a formula does not model. */
export function* hazardsIn({ statements }: Program): Generator<{ word: Word; problem: string }> {
  const definitions = new Map<string, { statement: Define; guards: Include[] }>();
  for (const { statement, within } of walk(statements)) {
    for (const match of matchesOf(statement)) {
      const [word, problem] = [match.words.value, patternProblem(match)];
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

export function patternProblem({ comparison, value }: Match): string | undefined {
  const pattern = value.replace(EXPANSION, 'x');
  try {
    if (comparison === 'pcre') readPcre(pattern);
    const last = comparison === 'pattern' ? readPattern(pattern).items.at(-1) : undefined;
    return last?.kind === 'malformed' ? last.problem : undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}
