// Patterns on names, and the automata that they stand for.
import { CharSet, DFA, JS, NFA, TooManyNodesError, type Element, type NoParent } from 'refa';
import { cached } from './lists';

/**
 * The source of a regular expression, which is looked for anywhere in a name's UTF-8 bytes. A
 * function gives it for one person, where a rule has their name in it.
 */
export type Pattern = string | ((who: string) => string);

export const sourceOf = (pattern: Pattern, who: string): string =>
  typeof pattern === 'string' ? pattern : pattern(who);

/** No exact answer can be given. The message says what is in the way. */
export class CannotBeWorkedOut extends Error {
  constructor(why: string) {
    super(`This cannot be worked out: ${why}.`);
  }
}

export const MOST_STATES = 5000;

export const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
export const exactly = (name: string): string => `^${literal(name)}$`;
export const isGlob = (text: string): boolean => /[*?[]/.test(text);

/** `*` matches any characters, `/` among them. `?` and `[a-z]` match one. */
export function fromGlob(glob: string): string {
  const part = (token: string): string =>
    token.length > 1
      ? token.replace(/^\[!/, '[^')
      : ({ '*': '.*', '?': '.' }[token] ?? literal(token));
  return `^${glob.replace(/\[[^\]\\]+\]|./gs, part)}$`;
}

export const toBytes = (text: string): string => Buffer.from(text).toString('latin1');
export const BYTES = 256;

/** A minimal automaton over bytes. It begins in state 0. */
export interface Automaton {
  /** The state after a byte, at `state * BYTES + byte`. */
  next: Uint16Array;
  accepts: boolean[];
  /** Bytes with the same number here are treated alike in every state. */
  byteClass: number[];
}

/** These two stand before and after each name, so that `^` and `$` are plain characters to refa. */
const [START, END] = [BYTES, BYTES + 1];
const OPTIONS = { maxCharacter: END };
const automata = new Map<string, Automaton>();

/** Throws CannotBeWorkedOut for a back-reference, a look-around, or a pattern that is too large. */
export function automatonOf(source: string): Automaton {
  return cached(automata, source, () => {
    try {
      return build(source);
    } catch (error) {
      if (error instanceof TooManyNodesError)
        throw new CannotBeWorkedOut(`the pattern ${source} has more than ${MOST_STATES} states`);
      throw new CannotBeWorkedOut(`the pattern ${source} ${UNSUPPORTED}`);
    }
  });
}

const UNSUPPORTED = 'has a back-reference, a look-around, or syntax that only its own engine reads';

/** Takes time in proportion to the name, whatever the pattern. */
export function matches(source: string, name: string): boolean {
  const { next, accepts } = automatonOf(source);
  let state = 0;
  for (const byte of Buffer.from(name)) state = next[state * BYTES + byte] as number;
  return accepts[state] as boolean;
}

type Part = NoParent<Element>;

/** Each alternative of a pattern as a list of parts, with START and END for its anchors. */
export function parse(source: string): Part[][] {
  const [, flags = '', body = ''] = /^(?:\(\?(i)\))?(.*)$/s.exec(toBytes(source)) ?? [];
  const { expression } = JS.Parser.fromLiteral({ source: body, flags: `s${flags}` }).parse({
    backreferences: 'throw',
    maxBackreferenceWords: 0,
    simplify: false,
  });
  const chars = (characters: CharSet): Part => ({ type: 'CharacterClass', characters });
  function convert(part: Part): Part {
    if (part.type === 'Unknown') throw new Error(UNSUPPORTED);
    if (part.type === 'CharacterClass') return chars(part.characters.resize(BYTES - 1).resize(END));
    if (part.type !== 'Assertion') {
      const alternatives = part.alternatives.map((one) => ({
        ...one,
        elements: one.elements.map(convert),
      }));
      return { ...part, alternatives };
    }
    // refa reads ^ and $ as "no character before" and "no character after".
    const [only, ...rest] = part.alternatives.flatMap(({ elements }) => elements);
    if (
      !part.negate ||
      rest.length > 0 ||
      only?.type !== 'CharacterClass' ||
      !only.characters.isAll
    )
      throw new Error(UNSUPPORTED);
    return chars(CharSet.fromCharacter(END, part.kind === 'behind' ? START : END));
  }
  return expression.alternatives.map(({ elements }) => elements.map(convert));
}

export const isAnchor = (part: Part | undefined, side: 'start' | 'end'): boolean =>
  part?.type === 'CharacterClass' && part.characters.has(side === 'start' ? START : END);

function build(source: string): Automaton {
  const anything: Part = {
    type: 'Quantifier',
    lazy: false,
    min: 0,
    max: Infinity,
    alternatives: [
      {
        type: 'Concatenation',
        elements: [{ type: 'CharacterClass', characters: CharSet.all(END) }],
      },
    ],
  };
  // The alternatives share what follows them, or each set that has matched would be a state.
  const alternatives = parse(source).map((elements) => ({
    type: 'Concatenation' as const,
    elements,
  }));
  const whole = {
    type: 'Concatenation' as const,
    elements: [anything, { type: 'Alternation' as const, alternatives }, anything],
  };
  const nfa = NFA.fromRegex(whole, OPTIONS, {}, new NFA.LimitedNodeFactory(MOST_STATES));
  const dfa = DFA.fromFA(nfa, new DFA.LimitedNodeFactory(MOST_STATES));
  dfa.minimize();

  // A pattern may have several anchors in a row, and each takes a character.
  const repeats = source.match(/[$^]/g)?.length ?? 0;
  const past = (node: DFA.Node | undefined, anchor: number): DFA.Node | undefined => {
    for (let count = 0; count < repeats; count++) node = node?.out.get(anchor);
    return node;
  };
  const nodes = [past(dfa.initial, START)];
  const numbers = new Map([[nodes[0], 0]]);
  const next: number[] = [];
  for (const node of nodes) {
    for (let byte = 0; byte < BYTES; byte++) {
      const to = node?.out.get(byte);
      next.push(cached(numbers, to, () => nodes.push(to) - 1));
    }
  }
  const columns = new Map<string, number>();
  return {
    next: Uint16Array.from(next),
    accepts: nodes.map((node) => dfa.finals.has(past(node, END) as DFA.Node)),
    byteClass: Array.from({ length: BYTES }, (_, byte) =>
      cached(
        columns,
        nodes.map((_, state) => next[state * BYTES + byte]).join(),
        () => columns.size,
      ),
    ),
  };
}
