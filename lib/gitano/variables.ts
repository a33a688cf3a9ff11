// The parts of a request that can take any name, and the pattern that a match puts on each.
import { DFA, CharSet, TooManyNodesError, type Element, type NoParent } from 'refa';
import { PATHS, REFS } from '../model/git-names';
import { split, type Kind, type Names } from '../model/kinds';
import { cached, unique } from '../model/lists';
import { automatonOf, BYTES, CannotBeWorkedOut, exactly, literal, matches } from '../model/pattern';
import { expandedKeys, factOf, fill, tryMatch, type Facts } from './lace/match';
import { classOf, regexOf } from './lace/regex';
import type { Match } from './lace/syntax';
import { ADMIN_REF } from './vocabulary';

export type Keys = Pick<RegExp, 'test'>;

export interface Variable {
  /** The keys that it fills. */
  keys: Keys;
  names: Names;
}

const names = (noun: string, is: string, usual: string[], isNot: string[] = []): Names => ({
  noun,
  is,
  isNot,
  always: [],
  usual,
});
const ACCOUNT = '^[a-z][a-z0-9_.-]+$';
const USERS = names('users', ACCOUNT, ['colleague']);
const GROUPS = names('groups', ACCOUNT, ['helpers']);

export const VARIABLES = {
  ref: { keys: /^ref$/, names: { ...REFS, always: [...REFS.always, exactly(ADMIN_REF)] } },
  path: { keys: /_tree$|^treediff\//, names: PATHS },
  setting: {
    keys: /^key$/,
    names: names('settings', '^[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*$', ['project.description', 'note']),
  },
  user: { keys: /^targetuser$/, names: USERS },
  group: { keys: /^targetgroup(\/|$)/, names: GROUPS },
  value: { keys: /^value$/, names: names('values', '^[^\\0-\\x1f]*$', ['Test', 'yes']) },
  member: { keys: /^member$/, names: USERS },
  keyTag: { keys: /^(as_)?keytag$/, names: names('key tags', ACCOUNT, ['extra']) },
  caller: { keys: /^(as_)?user$/, names: { ...USERS, usual: ['newcomer'] } },
  membership: { keys: /^(as_)?group$/, names: GROUPS },
  repository: {
    keys: /^repository(\/|$)/,
    names: {
      ...names(
        'repositories',
        '^[^\\0- \\x7f/]+(/[^\\0- \\x7f/]+)*$',
        ['project'],
        ['(^|/)\\.', '\\.git(/|$)'],
      ),
      // Steps refuse any other name, so no other could be tried.
      usable: '^[A-Za-z0-9][\\w.@+-]*(/[A-Za-z0-9][\\w.@+-]*)*$',
    },
  },
} satisfies Record<string, Variable>;

export const NOTHING = '[]';

/** Undefined where it cannot be worked out. */
export function orNone<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return undefined;
    throw error;
  }
}

export const involves = (match: Match, keys: Keys): boolean =>
  keys.test(match.key) || expandedKeys(match).some((key) => keys.test(key));

/** The kinds of name that these matches tell apart. `facts` hold the rest of the request. */
export const kindsOf = (
  variable: Variable,
  all: Match[],
  facts: Facts,
  more: string[] = [],
): Kind[] => split(variable.names, [...patternsOn(variable, all, facts), ...more]).kinds;

export const patternsOn = (variable: Variable, all: Match[], facts: Facts): string[] =>
  all
    .filter((match) => involves(match, variable.keys))
    .map((match) => patternOn(variable, match, facts))
    .filter((pattern) => pattern !== NOTHING);

/** Parts the names for which the match holds from those for which it does not. */
export function patternOn(variable: Variable, match: Match, facts: Facts): string {
  const [key, ...others] = [match.key, ...unique(expandedKeys(match))].filter((one) =>
    variable.keys.test(one),
  );
  if (key === undefined) return NOTHING;
  if (others.length > 0) {
    const { file, line } = match.words.key;
    throw new CannotBeWorkedOut(`${file}:${line} relates ${key} to ${others.join(' and ')}`);
  }
  const whole = variable === VARIABLES.path ? onFile : onWhole;
  if (key === match.key) return whole(key, regexOf(match.comparison, fill(match.value, facts)));

  // The name stands in the match's value, so it is one of the pieces of what that is compared with.
  const holds = (name: string): boolean | undefined => tryMatch(match, { ...facts, [key]: name });
  const usually = holds('\0');
  const special = [factOf(facts, match.key)].flat().flatMap(piecesOf);
  const found = unique(special).filter((piece) => holds(piece) !== usually);
  return found.length > 0 ? whole(key, anyOf(found)) : NOTHING;
}

/** Matches just these names. */
export const anyOf = (texts: string[]): string =>
  texts.length === 1 ? exactly(texts.join()) : `^(?:${texts.map(literal).join('|')})$`;

function piecesOf(text: string): string[] {
  const pieces = [''];
  for (let start = 0; start < text.length; start++)
    for (let end = start + 1; end <= text.length; end++) pieces.push(text.slice(start, end));
  return pieces;
}

/** Turns a pattern on a key, such as `repository/2`, into one on the whole name that fills it. */
function onWhole(key: string, source: string): string {
  const part = (before: string, without: string, after: string, lacking?: string): string =>
    [
      before + bodyOf(source, { without }) + after,
      ...(lacking && matches(source, '') ? [lacking] : []),
    ].join('|');
  const depth = Number(/^repository\/(\d+)$/.exec(key)?.[1]);
  if (depth === 0) return NOTHING;
  if (depth === 1) return part('^', '/', '(?:/|$)');
  if (depth)
    return part(`^(?:[^/]+/){${depth - 1}}`, '/', '(?:/|$)', `^[^/]+(?:/[^/]+){0,${depth - 2}}$`);
  if (key === 'repository/basename') return part('(?:^|/)', '/', '$');
  if (key === 'repository/dirname') return part('^', '', '/[^/]+$', '^[^/]+$');
  if (key === 'targetgroup/prefix') return part('^', '', '-[^-]*$', '^[^-]*$');
  if (key === 'targetgroup/suffix') return part('-', '-', '$', '^[^-]*$');
  return source;
}

/** Turns a pattern on a key of the trees into one on a file's path. A tree lists its folders too. */
function onFile(key: string, source: string): string {
  const [, file] = /^treediff\/(?:old)?kind\/(.+)/s.exec(key) ?? [];
  if (file) return exactly(file);
  return key.endsWith('_tree') ? `^${bodyOf(source, {})}(?:/|$)` : source;
}

const bodies = new Map<string, string>();

/** An expression without anchors, for the texts that a pattern accepts between `before` and `after`. */
export function bodyOf(source: string, { before = '', after = '', without = '' }): string {
  return cached(bodies, JSON.stringify([source, before, after, without]), () => {
    const { next, accepts } = automatonOf(source);
    const step = (state: number, byte: number): number => next[state * BYTES + byte] as number;
    const past = (state: number, text: string): number =>
      [...Buffer.from(text)].reduce(step, state);
    const builder = new DFA.Builder(DFA.nodeFactory);
    const nodes = new Map([[past(0, before), builder.initial]]);
    for (const [state, node] of nodes) {
      if (accepts[past(state, after)]) builder.makeFinal(node);
      const bytes = new Map<number, number[]>();
      for (let byte = 0; byte < BYTES; byte++)
        if (byte !== without.charCodeAt(0)) cached(bytes, step(state, byte), () => []).push(byte);
      for (const [to, some] of bytes) {
        const target = cached(nodes, to, () => builder.createNode());
        builder.linkNodes(node, target, CharSet.fromCharacters(BYTES - 1, some));
      }
    }
    const dfa = DFA.fromBuilder(builder, { maxCharacter: BYTES - 1 });
    dfa.minimize();
    try {
      return print({ ...dfa.toRegex(), type: 'Alternation' });
    } catch (error) {
      if (!(error instanceof TooManyNodesError)) throw error;
      throw new CannotBeWorkedOut(`the pattern ${source} is too large to apply to part of a name`);
    }
  });
}

function print(part: NoParent<Element>): string {
  if (part.type === 'CharacterClass') return classOf((byte) => part.characters.has(byte));
  if (part.type === 'Unknown' || part.alternatives.length === 0) return NOTHING;
  const [first, second] = part.alternatives;
  const inner = part.alternatives.map(({ elements }) => elements.map(print).join('')).join('|');
  if (part.type !== 'Quantifier') return second ? `(?:${inner})` : inner;
  const isOne =
    !second && first?.elements.length === 1 && first.elements[0]?.type === 'CharacterClass';
  const count = `{${part.min},${part.max === Infinity ? '' : part.max}}`;
  return (
    (isOne ? inner : `(?:${inner})`) + ({ '{0,}': '*', '{1,}': '+', '{0,1}': '?' }[count] ?? count)
  );
}
