import { createContext, Script } from 'node:vm';
import { cached } from '../../model/lists';
import { toBytes } from '../../system/bytes';
import { LIMITS } from './limits';
import { PatternError } from './lua-pattern-syntax';

const END = '(?![^])';
const ANCHORS: Record<string, string> = {
  '\\A': '(?<![^])',
  '\\z': END,
  '\\Z': `(?=\\n?${END})`,
};
const POSIX: Record<string, string> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  digit: '0-9',
  lower: 'a-z',
  punct: '!-/:-@[-`{-~',
  space: '\\s',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};

// A script can be given a time limit, which a plain call cannot.
const context = createContext();
const script = new Script('expression.test(text)');
// Each time limit costs a thread, and the same values come up again and again.
const results = new Map<string, boolean>();
const MOST_RESULTS = 100_000;

/** Whether a PCRE expression matches anywhere in the text's bytes. Throws PatternError. */
export function pcreMatches(text: string, source: string): boolean {
  const key = JSON.stringify([source, text]);
  if (results.size > MOST_RESULTS) results.clear();
  return cached(results, key, () => {
    Object.assign(context, { expression: readPcre(toBytes(source)), text: toBytes(text) });
    try {
      return script.runInContext(context, { timeout: LIMITS.pcreMilliseconds }) === true;
    } catch {
      throw new PatternError('it backtracks too much; simplify it');
    }
  });
}

/** Translates PCRE to JavaScript. What has no translation is refused, never misread. */
export function readPcre(source: string): RegExp {
  const [options = '', flags = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const body = source
    .slice(options.length)
    .replace(/\\Q.*?(?:\\E|$)|\\x\{|\\.|\[:\^?\w+:\]|\[\^?\]|\(\?P</gs, translate);
  try {
    return new RegExp(body, flags);
  } catch (error) {
    throw new PatternError((error as Error).message);
  }
}

function translate(token: string): string {
  if (token.startsWith('\\Q')) return token.replace(/^\\Q|\\E$/g, '').replace(/\W/g, '\\$&');
  if (token === '(?P<') return '(?<';
  if (token === '[]' || token === '[^]') return token.replace(']', '\\]');
  if (/^\\[^A-Za-z]$|^\\[bBcdDfknrsStwWx]$/.test(token)) return token;
  const name = token.slice(2, -2);
  const known = ANCHORS[token] ?? (Object.hasOwn(POSIX, name) ? POSIX[name] : undefined);
  if (known === undefined) throw new PatternError(`${token} is PCRE that is not supported here`);
  return known;
}
