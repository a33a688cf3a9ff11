// Reads regular expressions and globs as languages.

import { JS, type Element, type NoParent } from 'refa';
import { cached } from '../lists';
import {
  ALL_BYTES,
  ANYTHING,
  byteIn,
  CannotBeWorkedOut,
  either,
  EMPTY,
  NOTHING,
  opaque,
  repeat,
  sequence,
  type Language,
} from './language';

type Part = NoParent<Element>;

/** A part's names, by which anchors they pass: none, `^`, `$` or both. */
type Anchored = [plain: Language, start: Language, end: Language, both: Language];

/** In a source, the character after this one stands for the first insert, and so on. */
const INSERTS = 0xe000;
const MOST_REPEATS = 1000;

const plain = (language: Language): Anchored => [language, NOTHING, NOTHING, NOTHING];

const known = new Map<string, Language>();
const sources = new WeakMap<Language, (string | Language)[]>();

/**
 * The names in which a regular expression is found. It has JavaScript's syntax, and `(?i)`, and it
 * matches UTF-8 bytes. A language among the pieces is inserted whole. A back-reference or a
 * look-around gives an opaque language.
 */
export function regex(...pieces: (string | Language)[]): Language {
  const key = JSON.stringify(pieces.map((piece) => (typeof piece === 'string' ? piece : piece.id)));
  return cached(known, key, () => {
    const language = read(pieces);
    if (!sources.has(language)) sources.set(language, pieces);
    return language;
  });
}

/** The pieces that a language was first read from, if it was read from any. */
export const piecesOf = (language: Language): (string | Language)[] | undefined =>
  sources.get(language);

/** A text as a regular expression. */
export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

export const isGlob = (text: string): boolean => /[*?[]/.test(text);

/** `*` matches any characters, `/` among them. `?` and `[a-z]` match one. */
export function glob(...pieces: (string | Language)[]): Language {
  const token = (text: string): string =>
    text.length > 1 ? text.replace(/^\[!/, '[^') : ({ '*': '.*', '?': '.' }[text] ?? escaped(text));
  const source = (piece: string | Language): string | Language =>
    typeof piece === 'string' ? piece.replace(/\[[^\]\\]+\]|./gs, token) : piece;
  return regex('^', ...pieces.map(source), '$');
}

function read(pieces: (string | Language)[]): Language {
  const source = pieces
    .map((piece, at) =>
      typeof piece === 'string'
        ? Buffer.from(piece).toString('latin1')
        : String.fromCharCode(INSERTS + at),
    )
    .join('');
  try {
    const { expression } = JS.Parser.fromLiteral({ source: withCases(source), flags: 's' }).parse({
      backreferences: 'throw',
      maxBackreferenceWords: 0,
      simplify: false,
    });
    const [neither, start, end, whole] = convert({ ...expression, type: 'Alternation' }, pieces);
    return either(
      sequence(ANYTHING, neither, ANYTHING),
      sequence(start, ANYTHING),
      sequence(ANYTHING, end),
      whole,
    );
  } catch {
    return unreadable(pieces);
  }
}

function unreadable(pieces: (string | Language)[]): Language {
  const source = pieces.map((piece) => (typeof piece === 'string' ? piece : '...')).join('');
  const why = `the pattern ${source} has a back-reference, a look-around, or syntax that only its own engine reads`;
  return opaque(why, (name) => {
    try {
      if (pieces.every((piece) => typeof piece === 'string'))
        return new RegExp(withCases(source), 's').test(name);
    } catch {
      // JavaScript cannot read it either.
    }
    throw new CannotBeWorkedOut(why);
  });
}

/** Spells out both cases of each letter from a `(?i)` to the end of the group that holds it. */
function withCases(source: string): string {
  const isBlind = [false];
  const otherCase = (text: string): string =>
    text.replace(/\\x..|\\.|[a-z]/gi, (letter) =>
      letter.length > 1 ? letter : String.fromCharCode(letter.charCodeAt(0) ^ 0x20),
    );
  return source.replace(/\(\?i[):]|\(\?<\w+>|\[(?:\\.|[^\]])*\]|\\x..|\\.|./gs, (token) => {
    if (token === '(?i)') isBlind[isBlind.length - 1] = true;
    else if (token.startsWith('(')) isBlind.push(token === '(?i:' || isBlind.at(-1) === true);
    else if (token === ')') isBlind.pop();
    if (token.startsWith('(?i')) return token === '(?i)' ? '' : '(?:';
    if (!isBlind.at(-1)) return token;
    if (/^[a-z]$/i.test(token)) return `[${token}${otherCase(token)}]`;
    const [, lead, set = ''] = /^(\[\^?)(.*)\]$/s.exec(token) ?? [];
    // A hyphen at either end is a plain one, and must not join the two halves into a range.
    const inside = set.replace(/^-|(?<!\\)-$/g, '\\-');
    return lead ? `${lead}${inside}${otherCase(inside)}]` : token;
  });
}

function convert(part: Part, pieces: (string | Language)[]): Anchored {
  if (part.type === 'Unknown') throw new Error('Not regular');
  if (part.type === 'Assertion') return anchor(part);
  if (part.type === 'CharacterClass') {
    const { ranges, size } = part.characters;
    const insert = size === 1 && pieces[(ranges[0]?.min ?? 0) - INSERTS];
    if (typeof insert === 'object') return plain(insert);
    if (ranges.some(({ min }) => min >= INSERTS && min < INSERTS + pieces.length))
      throw new Error('An insert in a class');
    const bits = ranges.map(({ min, max }) => (2n << BigInt(max)) - (1n << BigInt(min)));
    return plain(byteIn(bits.reduce((set, some) => set | some, 0n) & ALL_BYTES));
  }
  const inner = union(
    part.alternatives.map(({ elements }) =>
      elements.map((one) => convert(one, pieces)).reduceRight((b, a) => joined(a, b), plain(EMPTY)),
    ),
  );
  if (part.type === 'Alternation') return inner;
  const { min, max } = part;
  if (min === 0 && max === 1) return union([inner, plain(EMPTY)]);
  const [body, ...anchored] = inner;
  if (anchored.some((one) => one !== NOTHING) || (max === Infinity ? min : max) > MOST_REPEATS)
    throw new Error('Too large');
  let optional = max === Infinity ? repeat(body) : EMPTY;
  for (let count = min; count < max && max !== Infinity; count++)
    optional = either(EMPTY, sequence(body, optional));
  return plain(sequence(...Array<Language>(min).fill(body), optional));
}

/** refa reads `^` and `$` as "no character before" and "no character after". */
function anchor({ alternatives, negate, kind }: Extract<Part, { type: 'Assertion' }>): Anchored {
  const [only, ...rest] = alternatives.flatMap(({ elements }) => elements);
  if (!negate || rest.length > 0 || only?.type !== 'CharacterClass' || !only.characters.isAll)
    throw new Error('A look-around');
  return kind === 'behind'
    ? [NOTHING, EMPTY, NOTHING, NOTHING]
    : [NOTHING, NOTHING, EMPTY, NOTHING];
}

const union = (all: Anchored[]): Anchored =>
  plain(NOTHING).map((_, at) => either(...all.map((one) => one[at] as Language))) as Anchored;

/** Nothing can come before a `^`, or after a `$`. */
function joined(first: Anchored, second: Anchored): Anchored {
  const [START, END] = [1, 2];
  const ifEmpty = (language: Language): Language => (language.accepts ? EMPTY : NOTHING);
  const result = plain(NOTHING);
  for (const [i, head] of first.entries())
    for (const [j, tail] of head === NOTHING ? [] : second.entries())
      result[i | j] = either(
        result[i | j] as Language,
        sequence(j & START ? ifEmpty(head) : head, i & END ? ifEmpty(tail) : tail),
      );
  return result;
}
