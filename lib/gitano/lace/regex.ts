// A Lua pattern or a PCRE as a regular expression that the model's automata can read.

import { cached } from '../../model/lists';
import { BYTES, CannotBeWorkedOut } from '../../model/logic/language';
import { escaped } from '../../model/logic/regex';
import { PatternError, readPattern, type Item } from './lua-pattern-syntax';
import { readPcre } from './pcre';

const luaPatterns = new Map<string, string>();

/**
 * Matches the values in which the pattern is found. For a malformed Lua pattern, those for which it
 * is an error. Throws CannotBeWorkedOut.
 */
export const regexOf = (comparison: 'pattern' | 'pcre', wanted: string): string =>
  comparison === 'pcre' ? fromPcre(wanted) : cached(luaPatterns, wanted, () => fromLua(wanted));

function fromLua(pattern: string): string {
  const { anchored, items } = readPattern(pattern);
  const part = (item: Item): string => {
    if (item.kind === 'class') {
      const repeat = item.most > 1 ? (item.least ? '+' : '*') : item.least ? '' : '?';
      return classOf((byte) => item.has(String.fromCharCode(byte))) + repeat;
    }
    if (['frontier', 'balanced', 'again'].includes(item.kind))
      throw new CannotBeWorkedOut(`the Lua pattern ${pattern} has %b, %f or a back-reference`);
    return item.kind === 'end' ? '$' : '';
  };
  return (anchored ? '^' : '') + items.map(part).join('');
}

function fromPcre(pattern: string): string {
  try {
    const { source, flags } = readPcre(pattern);
    if (flags.includes('m')) throw new PatternError('(?m) is not supported here');
    const part = (token: string): string =>
      token === '.' && !flags.includes('s')
        ? '[^\\n\\r]'
        : ({ '(?=\\n?(?![^]))': '\\n?$', '\\/': '/' }[token] ?? token);
    const tokens = /\(\?=\\n\?\(\?!\[\^\]\)\)|\\.|\[(?:\\.|[^\]])*\]|\./gs;
    return (flags.includes('i') ? '(?i)' : '') + source.replace(tokens, part);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new CannotBeWorkedOut(`the pattern ${pattern} cannot be read: ${error.message}`);
  }
}

/** One character of a regular expression, which matches these bytes. */
function classOf(has: (byte: number) => boolean): string {
  const bytes = Array.from({ length: BYTES }, (_, byte) => byte);
  const [inside, outside] = [bytes.filter(has), bytes.filter((byte) => !has(byte))];
  const text = (byte: number): string =>
    byte < 32 || byte > 126
      ? `\\x${byte.toString(16).padStart(2, '0')}`
      : escaped(String.fromCharCode(byte));
  if (outside.length === 0) return '.';
  if (inside.length === 1) return text(inside[0] as number);
  const listed = new Set(inside.length > outside.length ? outside : inside);
  const ranges = [...listed].map((byte) => {
    const one = byte === 0x2d ? '\\-' : text(byte);
    if (!listed.has(byte - 1)) return one;
    return listed.has(byte + 1) ? '' : `-${one}`;
  });
  return `[${inside.length > outside.length ? '^' : ''}${ranges.join('')}]`;
}
