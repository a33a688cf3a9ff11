import { LaceError, type Position } from './error';
import { LIMITS } from './limits';

export interface Word extends Position {
  /** With quotes and escapes resolved. Of a bracket, what stands before it, such as `!`. */
  text: string;
  /** As written. */
  raw: string;
  /** The words inside a bracket. */
  inner?: Word[];
  /** The line ended before this word's quote or bracket did. Lace lets that pass. */
  open?: boolean;
}

const QUOTED_ESCAPES: Record<string, string> = { n: '\n', t: '\t' };

/** Splits one line of Lace into words, much as a shell does, with `[...]` as a nested list. */
export function splitWords(source: string, file: string, line: number): Word[] {
  let at = 0;

  function list(depth: number): Word[] {
    if (depth > LIMITS.nesting) {
      const problem = `brackets nest more than ${LIMITS.nesting} deep; name a part with define`;
      throw new LaceError({ file, line, column: at }, problem);
    }
    const words: Word[] = [];
    for (;;) {
      while (isBlank(source[at])) at++;
      if (at >= source.length || (depth > 0 && source[at] === ']')) return words;
      words.push(word(depth));
    }
  }

  function word(depth: number): Word {
    const start = at;
    const finish = (rest: Partial<Word>): Word => {
      return { file, line, column: start + 1, text, raw: source.slice(start, at), ...rest };
    };
    // In the old dialect `~` starts a pattern, whose brackets are its own.
    const isPattern = source[at] === '~';
    let sets = 0;
    let quote = '';
    let text = '';
    for (; at < source.length; at++) {
      const char = source.charAt(at);
      if (char === '\\') {
        const next = source.charAt(++at);
        text += (quote && QUOTED_ESCAPES[next]) || next;
      } else if (quote) {
        if (char === quote) quote = '';
        else text += char;
      } else if (char === '"' || char === "'") {
        quote = char;
      } else if (isBlank(char) || (char === ']' && depth > 0 && sets === 0)) {
        break;
      } else if (char === '[' && !isPattern) {
        at++;
        const inner = list(depth + 1);
        return finish({ inner, open: at++ >= source.length });
      } else {
        if (char === '[') sets++;
        if (char === ']' && sets > 0) sets--;
        text += char;
      }
    }
    return finish({ open: quote !== '' });
  }

  return list(0);
}

function isBlank(char: string | undefined): boolean {
  return char === ' ' || char === '\t';
}
