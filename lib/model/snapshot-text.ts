// A snapshot as JSON. It is sorted, so that its diffs can be read, and nothing in it is taken on trust.

import { groupBy, inWords } from './lists';
import { MARKS, type Files, type Repository } from './question';
import type { Snapshot } from './snapshot';

const VERSION = 1;
export const MOST_MB = 32;
export const MOST_BYTES = MOST_MB * 1024 * 1024;

/** Throws for a value that is not as it should be. `at` is its path in the JSON. */
type Shape = (value: unknown, at: string) => void;

function wrong(at: string, what: string): never {
  throw new Error(`${at.slice(1, 200) || 'it'} ${what}`);
}

const text =
  (pattern: RegExp, what: string): Shape =>
  (value, at) =>
    (typeof value === 'string' && pattern.test(value)) || wrong(at, `must be ${what}`);

const listOf =
  (item: Shape): Shape =>
  (value, at) =>
    Array.isArray(value)
      ? value.forEach((one, index) => item(one, `${at}[${index}]`))
      : wrong(at, 'must be a list');

const entriesOf = (value: unknown, at: string): [string, unknown][] =>
  typeof value === 'object' && value && !Array.isArray(value)
    ? Object.entries(value)
    : wrong(at, 'must be an object');

const mapOf =
  (key: Shape, item: Shape): Shape =>
  (value, at) => {
    for (const [name, one] of entriesOf(value, at)) {
      key(name, `${at}'s key ${JSON.stringify(name)}`);
      item(one, `${at}.${name}`);
    }
  };

const fields =
  (shapes: Record<string, Shape>, ...needed: string[]): Shape =>
  (value, at) => {
    const given = new Map(entriesOf(value, at));
    for (const name of needed) if (!given.has(name)) wrong(`${at}.${name}`, 'is missing');
    for (const [name, one] of given)
      if (Object.hasOwn(shapes, name)) shapes[name]?.(one, `${at}.${name}`);
      else wrong(`${at}.${name}`, 'is not known');
  };

const ANY = text(/^/, 'a text');
const LINE = text(/^[ -~\x80-\uffff]*$/, 'one line of text');
const WORD = text(/^[^\s\p{Cc}]+$/u, 'one word');
const NAME = text(/^@?\w[-\w.@+/]*$/, 'the name of a user, a group or a role');
const PATH = text(
  /^(?!(.*\/)?(\.\.?|\.git|)(\/|$))[ -~\x80-\uffff]+$/i,
  'a path within its folder',
);
const FILES = mapOf(PATH, listOf(ANY));
const oneOf = (...words: string[]): Shape =>
  text(new RegExp(`^(${words.join('|')})$`), inWords(words, 'or'));

const rcValue =
  (depth: number): Shape =>
  (value, at) => {
    if (typeof value === 'string' || depth === 0) return ANY(value, at);
    const inner = rcValue(depth - 1);
    (Array.isArray(value) ? listOf(inner) : mapOf(ANY, inner))(value, at);
  };

const REPOSITORY = fields(
  {
    name: PATH,
    creator: NAME,
    roles: mapOf(NAME, listOf(NAME)),
    templates: listOf(NAME),
    settings: mapOf(WORD, listOf(ANY)),
    rules: FILES,
    gitSettings: mapOf(text(/^[a-z]+\.[a-z]+$/, "one of git's keys, in lower case"), LINE),
    marks: listOf(oneOf(...MARKS)),
  },
  'name',
);

const SNAPSHOT = fields(
  {
    server: oneOf('gitano', 'gitolite'),
    taken: text(/^\d{4}-(0\d|1[0-2])-[0-3]\dT[0-2]\d(:[0-5]\d){2}Z$/, 'a time in UTC'),
    versions: mapOf(WORD, LINE),
    adminBranch: WORD,
    listedOnlyBy: WORD,
    rc: mapOf(WORD, rcValue(3)),
    commands: listOf(NAME),
    groups: mapOf(NAME, listOf(NAME)),
    repositories: listOf(REPOSITORY),
    inForce: FILES,
    gaps: listOf(LINE),
  },
  'server',
  'taken',
  'repositories',
);

/** A file is a list of its lines. */
type Lines = Record<string, string[]>;
type Written = Omit<Snapshot, 'repositories' | 'inForce'> & {
  repositories: (Omit<Repository, 'rules'> & { rules?: Lines })[];
  inForce?: Lines;
};

const filesOf = (lines: Lines): Files =>
  new Map(Object.entries(lines).map(([path, own]) => [path, own.join('\n')]));

/** Throws an Error that says what is wrong, and where. */
export function parseSnapshot(json: string): Snapshot {
  if (Buffer.byteLength(json) > MOST_BYTES) wrong('', `is over the limit of ${MOST_MB} MB`);
  const { version, ...rest } = Object.fromEntries(entriesOf(JSON.parse(json), ''));
  if (version !== VERSION)
    wrong('.version', `is ${JSON.stringify(version)}, and this gitano-acl reads ${VERSION}`);
  SNAPSHOT(rest, '');
  const { repositories, inForce, ...facts } = rest as Written;
  const twice = groupBy(repositories, ({ name }) => name).find((same) => same.length > 1);
  if (twice) wrong('.repositories', `has ${twice[0].name} twice`);
  return {
    ...facts,
    repositories: repositories.map(({ rules, ...one }) => ({
      ...one,
      ...(rules && { rules: filesOf(rules) }),
    })),
    ...(inForce && { inForce: filesOf(inForce) }),
  };
}

const FIRST_KEYS = ['version', 'server', 'taken', 'name'];
const inOrder = (a: string, b: string): number =>
  FIRST_KEYS.toReversed().indexOf(b) - FIRST_KEYS.toReversed().indexOf(a) || (a < b ? -1 : 1);

function sorted(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || Array.isArray(value)) return value;
  const entries =
    value instanceof Map
      ? [...(value as Files)].map(([path, own]) => [path, own.split('\n')] as const)
      : Object.entries(value as object);
  return Object.fromEntries(entries.sort(([a], [b]) => inOrder(a, b)));
}

export function formatSnapshot(snapshot: Snapshot): string {
  const repositories = snapshot.repositories.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const json = JSON.stringify({ ...snapshot, version: VERSION, repositories }, sorted, 2);
  // In ASCII it reads the same in any encoding.
  return `${json.replace(/[^\n -~]/g, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;
}
