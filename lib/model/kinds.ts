// Splits all legal names into the kinds that some patterns cannot tell apart. The patterns' automata
// are run side by side over every name at once, so no kind is missed.
import { cached, groupBy, unique } from './lists';
import { automatonOf, BYTES, CannotBeWorkedOut, matches, type Automaton } from './pattern';

/** The legal names of one sort of thing. */
export interface Names {
  /** In the plural, such as `files`. */
  noun: string;
  /** A legal name matches `is`, and none of `isNot`. */
  is: string;
  isNot: string[];
  /** Patterns that every split has, such as the one for branches. */
  always: string[];
  /** Words for patterns that would not read well. */
  labels?: Record<string, string>;
  /** Examples that read well, best first. */
  usual: string[];
  /** Where a kind has names that match this, its examples are among them. */
  usable?: string;
}

export interface Kind {
  split: Split;
  /** Whether its names match each of the split's patterns. */
  matches: boolean[];
  example: string;
  /** Some more of its names, shortest first, for when the example is taken. */
  others(): Iterable<string>;
}

export interface Split {
  names: Names;
  patterns: string[];
  kinds: Kind[];
}

export const isOfKind = (name: string, kind: Kind): boolean =>
  kind.split.patterns.every((source, at) => matches(source, name) === kind.matches[at]);

export function freeExample(kind: Kind, taken: Pick<Set<string>, 'has'>): string | undefined {
  if (!taken.has(kind.example)) return kind.example;
  for (const name of kind.others()) if (!taken.has(name)) return name;
  return undefined;
}

export const MOST_KINDS = 2000;
const MOST_PLACES = 50_000;
const LONGER_BY = 6;
const UTF8 =
  '^([\\0-\\x7f]|[\\xc2-\\xdf][\\x80-\\xbf]|[\\xe1-\\xec\\xee\\xef][\\x80-\\xbf]{2}|(\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f])[\\x80-\\xbf]|(\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3][\\x80-\\xbf]|\\xf4[\\x80-\\x8f])[\\x80-\\xbf]{2})*$';
/** Every byte, in the order in which examples prefer them. */
const PREFERRED = unique([
  ...Buffer.from('xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ-_/.+'),
  ...Array.from({ length: BYTES }, (_, byte) => (byte + 0x21) % BYTES),
]);

/** Where all the automata stand after some text. */
interface Place {
  states: number[];
  /** The shortest such text, a character for each byte. */
  text: string;
  /** The place after each class of byte, unless no legal name goes on that way. */
  next: (Place | undefined)[];
}

const splits = new WeakMap<Names, Map<string, Split>>();

/** Throws CannotBeWorkedOut. */
export function split(names: Names, given: string[]): Split {
  const patterns = unique([...names.always, ...given]);
  if (!splits.has(names)) splits.set(names, new Map());
  return cached(splits.get(names) as Map<string, Split>, patterns.join('\n'), () =>
    explore(names, patterns),
  );
}

function explore(names: Names, patterns: string[]): Split {
  const forbidden = names.isNot.map((one) => `(?:${one})`).join('|') || '[]';
  const automata = [names.is, UTF8, forbidden, ...patterns, names.usable ?? ''].map(automatonOf);
  const classOf = (byte: number): string => automata.map(({ byteClass }) => byteClass[byte]).join();
  const alike = groupBy(PREFERRED, classOf);
  const bytes = alike.map(([first]) => first);
  const classes = new Map(alike.flatMap((same, index) => same.map((byte) => [byte, index])));
  const LEGAL = [true, true, false];
  const hopeless = LEGAL.map((wanted, at) => trapOf(automata[at] as Automaton, !wanted));

  const start: Place = { states: automata.map(() => 0), text: '', next: [] };
  const places = new Map([[start.states.join(), start]]);
  for (const place of places.values()) {
    if (places.size > MOST_PLACES) throw tooMany(names, patterns);
    place.next = bytes.map((byte) => {
      const states = automata.map(
        ({ next }, at) => next[(place.states[at] as number) * BYTES + byte] as number,
      );
      if (hopeless.some((state, at) => state === states[at])) return undefined;
      const text = place.text + String.fromCharCode(byte);
      return cached(places, states.join(), () => ({ states, text, next: [] }));
    });
  }

  const accepted = ({ states }: Place): boolean[] =>
    states.slice(0, -1).map((state, at) => automata[at]?.accepts[state] === true);
  const isUsable = ({ states }: Place): boolean =>
    automata.at(-1)?.accepts[states.at(-1) as number] === true;
  const ends = new Map<string, Set<Place>>();
  for (const place of places.values()) {
    const marks = accepted(place);
    if (LEGAL.every((wanted, at) => marks[at] === wanted))
      cached(ends, marks.join(), () => new Set()).add(place);
  }
  if (ends.size > MOST_KINDS) throw tooMany(names, patterns);

  const step = (place: Place | undefined, byte: number): Place | undefined =>
    place?.next[classes.get(byte) as number];
  const placeOf = (name: string): Place => [...Buffer.from(name)].reduce(step, start) as Place;
  // `^v1.0$` also matches v1x0, but its writer meant the name that it looks like.
  const meant = patterns
    .map((source) => source.replace(/^\^|\$$|\\(?=\W)/g, ''))
    .filter((name) => /^[\w/.@-]+$/.test(name));
  const usual = [...names.usual, ...meant].map((name) => ({ name, place: placeOf(name) }));
  const result: Split = { names, patterns, kinds: [] };
  result.kinds = [...ends.values()].map((all) => {
    const usable = [...all].filter(isUsable);
    const own = usable.length > 0 ? new Set(usable) : all;
    const [first] = own as Iterable<Place> as [Place];
    const shortest = fromBytes(first.text);
    const fuller = shortest.replace(/(?<![^/])x(?![^/])/g, 'test');
    return {
      split: result,
      matches: accepted(first).slice(LEGAL.length),
      example:
        usual.find(({ place }) => own.has(place))?.name ??
        (own.has(placeOf(fuller)) ? fuller : shortest),
      others: () => textsTo(own, [...places.values()], step),
    };
  });
  const rank = ({ example }: Kind): number => names.usual.indexOf(example) + 1 || Infinity;
  result.kinds.sort((a, b) => rank(a) - rank(b) || 0);
  return result;
}

/** The state that is never left, and that accepts or not as given. */
function trapOf({ next, accepts }: Automaton, accepting: boolean): number {
  return accepts.findIndex(
    (does, state) =>
      does === accepting &&
      next.subarray(state * BYTES, (state + 1) * BYTES).every((to) => to === state),
  );
}

/** The texts that lead from the first of the places to one of the `ends`, by length. */
function* textsTo(
  ends: Set<Place>,
  places: Place[],
  step: (place: Place, byte: number) => Place | undefined,
): Generator<string> {
  /** The places from which an end is just so many bytes away. */
  const away = [ends];
  function* from(place: Place | undefined, left: number, text: string): Generator<string> {
    if (!place || !away[left]?.has(place)) return;
    if (left === 0) yield fromBytes(text);
    else
      for (const byte of PREFERRED)
        yield* from(step(place, byte), left - 1, text + String.fromCharCode(byte));
  }
  const [{ text }] = ends as Iterable<Place> as [Place];
  for (let length = 0; length <= text.length + LONGER_BY; length++) {
    // Names of one length may all share a folder, so only the first few of each are given.
    let count = 0;
    for (const one of from(places[0], length, ''))
      if (count++ < 40) yield one;
      else break;
    away.push(new Set(places.filter(({ next }) => next.some((to) => to && away[length]?.has(to)))));
  }
}

const fromBytes = (text: string): string => Buffer.from(text, 'latin1').toString();

const tooMany = ({ noun }: Names, patterns: string[]): Error =>
  new CannotBeWorkedOut(
    `${patterns.length} patterns, such as ${patterns.at(-1)}, split the ${noun} into more than ${MOST_KINDS} kinds or ${MOST_PLACES} states`,
  );

const traces = new Map<string, Map<string, string>>();

/** The same for two people's names if either can take the other's place in any text, unnoticed by the patterns. */
export function traceOf(name: string, patterns: string[]): string {
  // In a pattern, such a character is an operator.
  if (/[^\w@]/.test(name)) return name;
  const bytes = Buffer.from(name);
  const trace = (pattern: string): string => {
    const { next, accepts } = automatonOf(pattern);
    return accepts
      .map((_, state) => bytes.reduce((at, byte) => next[at * BYTES + byte] as number, state))
      .join();
  };
  return patterns
    .map((pattern) =>
      cached(
        cached(traces, pattern, () => new Map<string, string>()),
        name,
        () => trace(pattern),
      ),
    )
    .join(' ');
}
