// Runs automata side by side over every name at once, shortest names first.

import { cached, unique } from '../lists';
import {
  ALL_BYTES,
  ANYTHING,
  byteIn,
  BYTES,
  CannotBeWorkedOut,
  fill,
  NOTHING,
  partsOf,
  step,
  type Gap,
  type Language,
} from './language';

export const MOST_STATES = 50_000;

/** Stands for a gap in `statesAtGap`. No name has it. */
const MARK = BYTES;

/** Every byte, in the order in which examples prefer them. */
const PREFERRED = unique([
  ...Buffer.from('xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ-_/.+'),
  ...Array.from({ length: BYTES }, (_, byte) => (byte + 0x21) % BYTES),
]);

/** Where the automata stand after some name. */
export interface Position {
  states: Language[];
  /** The shortest such name. */
  name: string;
}

/**
 * Each position that the automata can reach together, as long as the first can still accept.
 * Throws CannotBeWorkedOut.
 */
export function* walk(start: [Language, ...Language[]]): Generator<Position> {
  const bytes = distinctBytes(start);
  const keyOf = (states: Language[]): string => states.map(({ id }) => id).join();
  const reached = new Map([[keyOf(start), { states: start, text: '' }]]);
  for (const { states, text } of reached.values()) {
    yield { states, name: Buffer.from(text, 'latin1').toString() };
    if (reached.size > MOST_STATES)
      throw new CannotBeWorkedOut(`the patterns on one name make over ${MOST_STATES} states`);
    for (const byte of bytes) {
      if (step(states[0], byte) === NOTHING) continue;
      const next = states.map((state) => step(state, byte));
      cached(reached, keyOf(next), () => ({
        states: next,
        text: text + String.fromCharCode(byte),
      }));
    }
  }
}

const shortests = new WeakMap<Language, string | undefined>();

/** Undefined if the language holds no name. */
export const shortest = (language: Language): string | undefined =>
  cached(shortests, language, () => {
    for (const { states, name } of walk([language])) if (states[0]?.accepts) return name;
    return undefined;
  });

const knownAtGap = new Map<string, Language[]>();

/** The states that `observer` can be in where a name of `template` comes to the gap. */
export function statesAtGap(observer: Language, template: Language, gap: Gap): Language[] {
  // A gap stands in the same places, whether a name is to be in the template or out of it.
  const plain = template.kind === 'not' ? template.parts[0] : template;
  return cached(knownAtGap, `${observer.id} ${plain.id} ${gap.id}`, () => {
    const marked = fill(plain, (one) => (one === gap ? byteIn(1n << BigInt(MARK)) : ANYTHING));
    return [...walk([marked, observer])].flatMap(({ states: [own, state] }) =>
      step(own as Language, MARK) === NOTHING ? [] : (state as Language),
    );
  });
}

/** One byte of each set that the languages treat alike. */
function distinctBytes(languages: Language[]): number[] {
  const sets = unique(languages.flatMap(byteSets));
  const key = sets
    .map((set) => cached(setNumbers, set, () => setNumbers.size))
    .sort((a, b) => a - b);
  return cached(knownBytes, key.join(), () => oneOfEachClass(sets));
}

const setNumbers = new Map<bigint, number>();
const knownBytes = new Map<string, number[]>();

function oneOfEachClass(sets: bigint[]): number[] {
  let classes = [ALL_BYTES];
  for (const set of sets)
    classes = classes.flatMap((one) => [one & set, one & ~set].filter(Boolean));
  return classes
    .map((set) =>
      cached(favourites, set, () => PREFERRED.findIndex((byte) => (set >> BigInt(byte)) & 1n)),
    )
    .sort((a, b) => a - b)
    .map((at) => PREFERRED[at] as number);
}

const favourites = new Map<bigint, number>();
const knownSets = new WeakMap<Language, bigint[]>();

const byteSets = (language: Language): bigint[] =>
  cached(knownSets, language, () =>
    language.kind === 'byte' ? [language.set] : unique(partsOf(language).flatMap(byteSets)),
  );
