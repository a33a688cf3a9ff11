// A comparison of Lace's as one of the model's patterns, so that automata can reason about it.
import { cached } from '../../model/lists';
import { BYTES, CannotBeWorkedOut, exactly, literal } from '../../model/pattern';
import { PatternError, readPattern, type Item } from './lua-pattern-syntax';
import type { Comparison } from './operators';
import { readPcre } from './pcre';

const luaPatterns = new Map<string, string>();

/** Matches the values that the comparison accepts. Throws CannotBeWorkedOut. */
export function regexOf(comparison: Comparison, wanted: string): string {
  switch (comparison) {
    case 'exact':
      return exactly(wanted);
    case 'prefix':
      return `^${literal(wanted)}`;
    case 'suffix':
      return `${literal(wanted)}$`;
    case 'pattern':
      return cached(luaPatterns, wanted, () => fromLua(wanted));
    case 'pcre':
      return fromPcre(wanted);
  }
}

function fromLua(pattern: string): string {
  const { anchored, items } = readPattern(pattern);
  const part = (item: Item): string => {
    if (item.kind === 'class') {
      const repeat = item.most > 1 ? (item.least ? '+' : '*') : item.least ? '' : '?';
      return classOf((byte) => item.has(String.fromCharCode(byte))) + repeat;
    }
    if (['frontier', 'balanced', 'again'].includes(item.kind))
      throw new CannotBeWorkedOut(`the Lua pattern ${pattern} has %b, %f or a back-reference`);
    // A malformed pattern is an error for just the values that match what comes before its fault.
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
export function classOf(has: (byte: number) => boolean): string {
  const bytes = Array.from({ length: BYTES }, (_, byte) => byte);
  const [inside, outside] = [bytes.filter(has), bytes.filter((byte) => !has(byte))];
  const text = (byte: number): string =>
    byte < 32 || byte > 126
      ? `\\x${byte.toString(16).padStart(2, '0')}`
      : literal(String.fromCharCode(byte));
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
