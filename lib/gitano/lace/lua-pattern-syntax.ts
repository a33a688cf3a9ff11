import { toBytes } from '../../system/bytes';

/** A Lua pattern or a regular expression that cannot be run. */
export class PatternError extends Error {}

type CharClass = (char: string) => boolean;

export type Item =
  | { kind: 'class'; has: CharClass; least: number; most: number; lazy: boolean }
  | { kind: 'frontier'; has: CharClass }
  | { kind: 'balanced'; open: string; close: string }
  | { kind: 'open' | 'close' | 'again'; capture: number }
  | { kind: 'end' }
  // Lua complains only when matching gets this far.
  | { kind: 'malformed'; problem: string };

const MOST_CAPTURES = 32;
const MOST_REPEATS = 200;
const CLASSES: Record<string, RegExp> = {
  a: /[A-Za-z]/,
  c: /[^ -~\x80-\xff]/,
  d: /[0-9]/,
  l: /[a-z]/,
  p: /[!-/:-@[-`{-~]/,
  s: /[\t-\r ]/,
  u: /[A-Z]/,
  w: /[A-Za-z0-9]/,
  x: /[0-9A-Fa-f]/,
  z: /\0/,
};
const REPEATS: Record<string, [least: number, most: number]> = {
  '*': [0, Infinity],
  '-': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
};

/** Reads a Lua 5.1 pattern. */
export function readPattern(text: string): { anchored: boolean; items: Item[] } {
  const pattern = toBytes(text);
  const anchored = pattern.startsWith('^');
  const unclosed: number[] = [];
  let captures = 0;
  let repeats = 0;
  let at = anchored ? 1 : 0;

  function item(): Item {
    const [char, next = ''] = pattern.slice(at, at + 2);
    if (char === '(') {
      if (captures === MOST_CAPTURES) throw new PatternError('too many captures');
      if (next !== ')') unclosed.push(captures);
      at += next === ')' ? 2 : 1;
      return { kind: 'open', capture: captures++ };
    }
    if (char === ')') {
      const capture = unclosed.pop();
      if (capture === undefined)
        throw new PatternError('a ) closes nothing; write %) to match one');
      at++;
      return { kind: 'close', capture };
    }
    if (char === '$' && next === '') {
      at++;
      return { kind: 'end' };
    }
    if (char === '%' && /[bf0-9]/.test(next)) return special(next);
    const has = charClass();
    const mark = pattern.charAt(at);
    const [least, most] = REPEATS[mark] ?? [1, 1];
    if (least !== most) {
      if (++repeats > MOST_REPEATS) throw new PatternError(`more than ${MOST_REPEATS} repetitions`);
      at++;
    }
    return { kind: 'class', has, least, most, lazy: mark === '-' };
  }

  function special(letter: string): Item {
    at += 2;
    if (letter === 'b') {
      const [open, close] = pattern.slice(at, (at += 2));
      if (!open || !close) throw new PatternError('%b needs two characters after it');
      return { kind: 'balanced', open, close };
    }
    if (letter === 'f') {
      if (pattern[at] !== '[') throw new PatternError('%f needs a [set] after it');
      return { kind: 'frontier', has: charClass() };
    }
    const capture = Number(letter) - 1;
    if (capture < 0 || capture >= captures || unclosed.includes(capture)) {
      throw new PatternError(`%${letter} names no finished capture`);
    }
    return { kind: 'again', capture };
  }

  function charClass(): CharClass {
    const char = pattern.charAt(at++);
    if (char === '.') return () => true;
    if (char === '[') return set();
    if (char !== '%') return (other) => other === char;
    if (at >= pattern.length) throw new PatternError('it ends with %; write %% to match one');
    return escaped(pattern.charAt(at++));
  }

  function set(): CharClass {
    const inverted = pattern[at] === '^';
    const start = inverted ? ++at : at;
    do {
      if (at >= pattern.length) throw new PatternError('a [ has no ]; write %[ to match one');
      at += pattern[at] === '%' ? 2 : 1;
    } while (pattern[at] !== ']');
    const parts = pattern.slice(start, at++).matchAll(/%(.?)|(.)-(.)|(.)/gs);
    const members = [...parts].map(([, escape, low = '', high = '', single]): CharClass => {
      if (escape !== undefined) return escaped(escape || ']');
      return (char) => (single ?? low) <= char && char <= (single ?? high);
    });
    return (char) => members.some((has) => has(char)) !== inverted;
  }

  const items: Item[] = [];
  try {
    while (at < pattern.length) items.push(item());
    if (unclosed.length > 0) throw new PatternError('a ( has no ); write %( to match one');
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    items.push({ kind: 'malformed', problem: error.message });
  }
  return { anchored, items };
}

function escaped(letter: string): CharClass {
  const lower = letter.toLowerCase();
  const known = CLASSES[lower];
  return known ? (char) => known.test(char) === (letter === lower) : (char) => char === letter;
}
