// Yarn's IMPLEMENTS sections, and how a step finds its own.
export const KEYWORDS = ['ASSUMING', 'GIVEN', 'WHEN', 'THEN', 'FINALLY'] as const;
export type Keyword = (typeof KEYWORDS)[number];

export type Implementation = [keyword: Keyword, pattern: RegExp, script: string];

export interface Call {
  implementation: Implementation;
  /** What the pattern's groups matched. */
  matches: string[];
}

/** Gherkin has no such keywords, so these steps say so in their text. */
export const MARKS: Partial<Record<Keyword, string>> = {
  ASSUMING: 'assuming ',
  FINALLY: 'finally ',
};
/** Sets a shell step apart from one of the package's that reads the same. */
export const IN_SHELL = 'in the shell, ';

/** As in yarn, case is ignored, and the pattern's first match must be the whole step. */
export function callsFor(all: Implementation[], keyword: Keyword, text: string): Call[] {
  return all.flatMap((implementation) => {
    const [own, { source }] = implementation;
    const [whole, ...groups] = (own === keyword && new RegExp(source, 'iy').exec(text)) || [];
    return whole === text ? [{ implementation, matches: groups.map((group) => group ?? '') }] : [];
  });
}

/**
 * One expression for all of them, since Cucumber ignores keywords and would call a GIVEN and a WHEN
 * with the same words ambiguous. It may match too much: `callsFor` has the last word.
 */
export function expressionFor(all: Implementation[], except: string[]): RegExp {
  const choices = all.map(([keyword, { source }]) => {
    // Groups get new numbers here, and curly quotes reach Cucumber straightened.
    const loose = source
      .replace(/^\^|^\(\?<!\[\^\]\)/, '')
      .replace(/\\k<\w+>|\\.|\(\?<\w+>/g, (token) =>
        token.startsWith('(') ? '(' : /^\\[1-9k]/.test(token) ? '(?:.*)' : token,
      )
      .replace(/[‘’“”]/g, '.');
    return `${MARKS[keyword] ?? `(?:${IN_SHELL})?`}(?:${loose})`;
  });
  const others = except.map((text) => `(?!${text.replace(/[^\w ]/g, '\\$&')}$)`);
  return new RegExp(`^${others.join('')}(${choices.join('|')})$`, 'i');
}
