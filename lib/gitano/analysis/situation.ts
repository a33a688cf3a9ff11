// What follows about one match from what is known of a request. It may fail to conclude, but
// never concludes wrongly: proofs that a rule is unreachable or a mutant equivalent rest on that.
import { repositoryFacts } from '../facts';
import {
  ADMIN_REPOSITORY,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isArgumentOf,
  isRefKey,
  MULTIMAIL,
  OPERATIONS,
  REF_OPERATIONS,
  SITE_OPERATIONS,
} from '../vocabulary';
import { expandedKeys, fill, keysOf, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { atomOf, type Atom } from './formula';
import { mayHold, rootOf, weakened } from './values';

/** A repository that is yet to be created has no settings, and no rules to decide anything. */
const ITS_OWN = /^(config\/|owner$|\?.* decides$)/;

/** A kind of request: an operation, and the facts that are the same whenever it is asked for. */
export class Situation {
  /** Which sets of matches can hold together, as far as searches have asked. */
  readonly possible = new Map<string, boolean>();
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

  /** Whether the key has the same value in every such request. */
  knows(key: string): boolean {
    const { operation } = this.facts;
    return (
      Object.hasOwn(this.facts, rootOf(key)) ||
      (isRefKey(key) && !REF_OPERATIONS.includes(operation)) ||
      (operation === 'createrepo' && ITS_OWN.test(key)) ||
      isArgumentOf(operation, key) === false
    );
  }

  private settle(match: Match): boolean | undefined {
    if (keysOf(match).every((key) => this.knows(key))) return tryMatch(match, this.facts);
    if (!this.knows(match.key)) {
      const keys = expandedKeys(match);
      if (keys.length === 0 || !keys.every((key) => this.knows(key))) return undefined;
      const filled = atomOf({ ...match, value: fill(match.value, this.facts) });
      return mayHold([{ ...filled, value: true }], this.possible) ? undefined : false;
    }
    const actual = this.facts[match.key];
    if (Array.isArray(actual) && actual.length === 0) return false;
    const needed = weakened(match);
    return needed && tryMatch(needed, this.facts) === false ? false : undefined;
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
