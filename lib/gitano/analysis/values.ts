// Finds values that make some matches hold and others fail, or proves that there are none.
import { split, type Names } from '../../model/kinds';
import { cached, groupBy, unique } from '../../model/lists';
import { matches as accepts } from '../../model/pattern';
import { repositoryFacts, targetGroupFacts } from '../facts';
import { expandedKeys, fill, keysOf, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { orNone, patternOn, VARIABLES } from '../variables';
import { isListKey } from '../vocabulary';
import { isUnknown, mayBeList } from './formula';

/** A match, and whether it is to hold. */
export interface Literal {
  match: Match;
  value: boolean;
}

const anyOf = (is: string, ...usual: string[]): Names => ({
  noun: 'values',
  is,
  isNot: [],
  always: [],
  usual,
});
const ANY = anyOf('', '', 'other');
const NAMES: [keys: RegExp, names: Names][] = [
  [/^ref$/, { ...VARIABLES.ref.names, always: [], usual: ['refs/heads/topic'] }],
  [/^repository$/, VARIABLES.repository.names],
  // Only Gitano's own users have a slash in their names, and each has situations of its own.
  [/^user$/, anyOf('^[^/]+$', 'someone')],
  [/^source$/, anyOf('^(ssh|http|git)$', 'ssh')],
  [/^(old|new)type$/, anyOf('^(commit|tag|tree|blob|empty)$', 'commit')],
  [/^(old|new)signed$/, anyOf('^(yes|no|)$', 'no')],
  [/_tree$|^treediff\/[a-z]+$/, VARIABLES.path.names],
  [/^(as_)?group$/, anyOf('.', 'other')],
];

/** The key whose value settles this one. */
export const rootOf = (key: string): string => /^(repository|targetgroup)\//.exec(key)?.[1] ?? key;

export const factsFrom = (root: string, value: string | string[]): Facts =>
  root === 'repository'
    ? repositoryFacts(String(value))
    : root === 'targetgroup'
      ? targetGroupFacts(String(value))
      : { [root]: value };

/** A value of one key that meets the literals, given the other keys. Throws CannotBeWorkedOut. */
export function valueFor(
  root: string,
  literals: Literal[],
  facts: Facts = {},
): string | string[] | undefined {
  const single = isListKey(root) ? undefined : elementFor(root, literals, facts);
  if (single !== undefined || !mayBeList(root)) return single;
  // A list needs one element for each match that is to hold.
  const unwanted = literals.filter(({ value }) => !value);
  const items = literals
    .filter(({ value }) => value)
    .map((one) => elementFor(root, [one, ...unwanted], facts));
  return items.includes(undefined) ? undefined : unique(items as string[]);
}

function elementFor(root: string, literals: Literal[], facts: Facts): string | undefined {
  const names = NAMES.find(([keys]) => keys.test(root))?.[1] ?? ANY;
  const unmet = (text: string, some: Literal[]): Literal | undefined => {
    const all = { ...facts, ...factsFrom(root, text) };
    return some.find(({ match, value }) => tryMatch(match, all) === !value);
  };
  const isLegal = (text: string): boolean =>
    accepts(names.is, text) && !names.isNot.some((pattern) => accepts(pattern, text));

  // Most values can be read off the matches, which saves building their automata.
  const wanted = literals.filter(
    ({ match, value }) => value && match.key === root && !match.inverted,
  );
  const texts = wanted.map(({ match }) => fill(match.value, facts));
  const whole = texts[wanted.findIndex(({ match }) => match.comparison === 'exact')];
  const heads = texts.filter((_, at) => wanted[at]?.match.comparison === 'prefix');
  const guesses =
    whole === undefined
      ? [...names.usual, ...heads.flatMap((text) => [text, `${text}x`])]
      : [whole];
  const guess = guesses.find((text) => isLegal(text) && !unmet(text, literals));
  if (guess !== undefined || whole !== undefined) return guess;

  // The automata take in one literal at a time: the next that their example fails.
  const variable = { keys: { test: (key: string) => rootOf(key) === root }, names };
  const taken: Literal[] = [];
  for (;;) {
    const { kinds } = split(
      names,
      taken.map(({ match }) => patternOn(variable, match, facts)),
    );
    const text = kinds.find(({ example }) => !unmet(example, taken))?.example;
    const next = text === undefined ? undefined : unmet(text, literals);
    if (!next) return text;
    taken.push(next);
  }
}

const isConstant = (match: Match): boolean => keysOf(match).length === 1;

/** What a match with `${}` needs of its key, whatever is filled in. */
export function weakened(match: Match): Match | undefined {
  const { comparison, inverted, value } = match;
  if (isConstant(match)) return match;
  if (inverted || comparison === 'pcre') return undefined;
  if (comparison === 'suffix') return { ...match, value: value.replace(/^.*\}/s, '') };
  const head =
    comparison === 'pattern' ? /^\^((?:[\w/](?![*?-]))*)/.exec(value)?.[1] : value.split('${')[0];
  return head ? { ...match, comparison: 'prefix', value: head } : undefined;
}

/** Whether one match with `${}` spells out all that another asks for. */
const covers = (known: Match, then: Match): boolean =>
  known.key === then.key &&
  !known.inverted &&
  !then.inverted &&
  ['exact', then.comparison].includes(known.comparison) &&
  expandedKeys(then).length > 0 &&
  ((then.comparison === 'prefix' && known.value.startsWith(then.value)) ||
    (then.comparison === 'suffix' && known.value.endsWith(then.value)));

/** False only with a proof that no request meets all the literals. `known` keeps the answers. */
export function mayHold(
  literals: (Literal & { id: string })[],
  known: Map<string, boolean>,
): boolean {
  const real = literals.filter(({ match }) => !isUnknown(match));
  return groupBy(real, ({ match }) => rootOf(match.key)).every((own) =>
    cached(known, own.map(({ id, value }) => id + Number(value)).join(), () => {
      const wanted = own.filter(({ value }) => value);
      if (own.some(({ match, value }) => !value && wanted.some((one) => covers(one.match, match))))
        return false;
      const constant = own.flatMap(({ match, value }) => {
        const certain = value || isConstant(match) ? weakened(match) : undefined;
        return certain ? { match: certain, value } : [];
      });
      return orNone(() => valueFor(rootOf(own[0].match.key), constant) !== undefined) ?? true;
    }),
  );
}
