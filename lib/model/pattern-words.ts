// Writes a language as globs, or as a regular expression. A gap is written `<who>`.

import { CharSet, FAIterators, JS } from 'refa';
import { cached, unique } from './lists';
import {
  ALL_BYTES,
  ANYTHING,
  BYTES,
  EMPTY,
  fill,
  NOTHING,
  partsOf,
  step,
  type Language,
} from './logic/language';
import { piecesOf } from './logic/regex';
import { WHO_WORD } from './sets';

const MOST_GLOBS = 8;

/** Globs that together match just what the language holds, if a few can. */
export const globsOf = (language: Language): string[] | undefined =>
  cached(knownGlobs, language, () => {
    const globs = byteGlobs(language)?.map((glob) =>
      Buffer.from(glob.replace(/\*+/g, '*'), 'latin1').toString(),
    );
    return globs?.some((glob) => /[\p{Cc}\uFFFD]/u.test(glob)) ? undefined : globs && unique(globs);
  });

const knownGlobs = new WeakMap<Language, string[] | undefined>();

/** With a character for each byte. */
function byteGlobs(language: Language): string[] | undefined {
  if (language === ANYTHING) return ['*'];
  if (language === EMPTY) return [''];
  if (isJustAGap(language)) return [WHO_WORD];
  if (language.kind === 'byte') return classGlobs(language.set);
  if (language.kind !== 'then' && language.kind !== 'either') return undefined;
  if (language.kind === 'either' && language.parts.length > MOST_GLOBS) return undefined;
  const parts = language.parts.map(byteGlobs);
  if (!parts.every((part) => part !== undefined)) return undefined;
  const [heads = [], tails = []] = parts;
  const globs =
    language.kind === 'either'
      ? parts.flat().sort()
      : heads.flatMap((head) => tails.map((tail) => head + tail));
  return globs.length > MOST_GLOBS ? undefined : globs;
}

/** A gap, or one that is kept from holding a separator. */
const isJustAGap = (language: Language): boolean =>
  language.kind === 'gap' ||
  (language.kind === 'both' &&
    language.parts.some(({ kind }) => kind === 'gap') &&
    language.parts.every(({ kind }) => kind === 'gap' || kind === 'repeat'));

function classGlobs(set: bigint): string[] | undefined {
  if (set === ALL_BYTES) return ['?'];
  const { ranges, size } = charSetOf((byte) => ((set >> BigInt(byte)) & 1n) === 1n);
  const text = ranges
    .map(({ min, max }) => String.fromCharCode(...(min === max ? [min] : [min, 45, max])))
    .join('');
  if (size === 1) return /[*?[ \t,"<]/.test(text) ? undefined : [text];
  return /^(\w-\w|[\w.])+$/.test(text) ? [`[${text}]`] : undefined;
}

const EACH_BYTE = Array.from({ length: BYTES }, (_, byte) => byte);

const charSetOf = (has: (byte: number) => boolean): CharSet =>
  CharSet.fromCharacters(0xffff, EACH_BYTE.filter(has));

/** A regular expression that is found in just the names of the language: the one it was read from, if any. */
export function sourceOf(language: Language): string {
  const pieces = piecesOf(language);
  if (!pieces) return `^${expressionOf(language)}$`.replace(/^\^\.\*|(?<!\\)\.\*\$$/g, '');
  return pieces.map((one) => (typeof one === 'string' ? one : expressionOf(one))).join('');
}

/** One that matches whole names, and can stand inside another. */
function expressionOf(language: Language): string {
  if (language === ANYTHING) return '.*';
  if (isJustAGap(language)) return WHO_WORD;
  if (language.gaps.length > 0) {
    const parts = (): string[] => partsOf(language).map(expressionOf);
    if (language.kind === 'then') return parts().join('');
    if (language.kind === 'either') return `(${parts().join('|')})`;
    if (language.kind === 'repeat') return `(${parts().join()})*`;
  }
  const expression = FAIterators.toRegex({
    initial: fill(language, () => WHO_WORD),
    isFinal: (state) => state.accepts,
    getOut: (state) =>
      unique(EACH_BYTE.map((byte) => step(state, byte)))
        .filter((next) => next !== NOTHING)
        .map((next): [Language, CharSet] => [
          next,
          charSetOf((byte) => step(state, byte) === next),
        ]),
  });
  const source = JS.toLiteral(expression, { flags: { ignoreCase: false, unicode: false } })
    .source.replaceAll('[\\0-\\xff]', '.')
    .replaceAll('\\/', '/');
  return expression.alternatives.length > 1 ? `(${source})` : source;
}
