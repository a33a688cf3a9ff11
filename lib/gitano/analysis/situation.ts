// What follows about one match from what is known of a request. It may fail to conclude, but
// never concludes wrongly: proofs that a rule is unreachable or a mutant equivalent rest on that.
import {
  ADMIN_REPOSITORY,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isArgumentOf,
  isRefKey,
  MULTIMAIL,
  OPERATIONS,
  REF_OPERATIONS,
  repositoryFacts,
  SITE_OPERATIONS,
} from '../vocabulary';
import { expandedKeys, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { mayBeList, type Atom } from './formula';

/** A kind of request: an operation, and the facts that are the same whenever it is asked for. */
export class Situation {
  private readonly settled = new Map<string, boolean | undefined>();

  /** `assume` can settle further matches. */
  constructor(
    readonly facts: Facts & { operation: string },
    private readonly assume: (match: Match) => boolean | undefined = () => undefined,
  ) {}

  valueOf({ id, match }: Atom): boolean | undefined {
    if (!this.settled.has(id)) this.settled.set(id, this.assume(match) ?? this.settle(match));
    return this.settled.get(id);
  }

  private settle(match: Match): boolean | undefined {
    const hasRef = REF_OPERATIONS.includes(this.facts.operation);
    const isKnown = (key: string): boolean =>
      Object.hasOwn(this.facts, key) ||
      (isRefKey(key) && !hasRef) ||
      isArgumentOf(this.facts.operation, key) === false;
    if ([match.key, ...expandedKeys(match)].every(isKnown)) return tryMatch(match, this.facts);
    const { key, comparison, value } = match;
    const actual = this.facts[key];
    if (Array.isArray(actual) && actual.length === 0) return false;
    if (mayBeList(key)) return undefined;
    if (comparison === 'prefix' && value === '') return true;
    if (isKnown(key))
      return follows({ ...match, comparison: 'exact', value: String(actual ?? '') }, match);
    if (key === 'ref') return follows({ ...match, comparison: 'prefix', value: 'refs/' }, match);
    // Only Gitano's own users have a slash in their names.
    if (key === 'user' && isAnchored(match) && headOf(match).includes('/')) return false;
    return undefined;
  }
}

export const NOBODY: Facts = { group: [], as_user: '', as_group: [] };

/** Between them, these cover every request that Gitano puts to its rules. */
export function allSituations(): Situation[] {
  const withAccount = [...OPERATIONS, 'keyringlist'].map((operation) => {
    if (operation === 'multimail')
      return { operation, ...NOBODY, user: MULTIMAIL, source: 'plugin_multimail' };
    const isSite = SITE_OPERATIONS.includes(operation) || operation.startsWith('keyring');
    return { operation, ...(isSite && repositoryFacts(ADMIN_REPOSITORY)) };
  });
  const without = [...BASIC_OPERATIONS, ...REF_OPERATIONS].map((operation) => ({
    operation,
    ...NOBODY,
    user: ANONYMOUS,
  }));
  return [...withAccount, ...without].map((facts) => new Situation(facts));
}

/** Whether `then` holds, given that `known`, a match on the same key, does. */
export function follows(known: Match, then: Match): boolean | undefined {
  if (known.inverted || then.inverted) return undefined;
  const isSingle = !mayBeList(known.key);
  if (known.comparison === 'exact' && isConstant(known) && isConstant(then)) {
    const result = tryMatch(then, { [known.key]: known.value });
    return result || (isSingle ? result : undefined);
  }
  const isAtLeast = (comparison: string): boolean =>
    then.comparison === comparison && ['exact', comparison].includes(known.comparison);
  if (isAtLeast('prefix') && known.value.startsWith(then.value)) return true;
  if (isAtLeast('suffix') && known.value.endsWith(then.value)) return true;
  if (!isSingle || !isAnchored(known) || !isAnchored(then)) return undefined;
  const [one, other] = [headOf(known), headOf(then)];
  const isWhole = (match: Match): boolean => match.comparison === 'exact' && isConstant(match);
  const tooShort =
    (isWhole(then) && !other.startsWith(one)) || (isWhole(known) && !one.startsWith(other));
  return tooShort || !(one.startsWith(other) || other.startsWith(one)) ? false : undefined;
}

export { tryMatch };

const isConstant = (match: Match): boolean => !match.value.includes('${');
const isAnchored = ({ comparison, value }: Match): boolean =>
  comparison === 'exact' ||
  comparison === 'prefix' ||
  (comparison === 'pattern' && value.startsWith('^'));

/** The text with which every value that an anchored match accepts must begin. */
function headOf({ comparison, value }: Match): string {
  if (comparison === 'pattern') return /^\^((?:[\w/](?![*?-]))*)/.exec(value)?.[1] ?? '';
  return value.split('${')[0] ?? '';
}
