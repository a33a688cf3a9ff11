// Who decides a single check: real Gitolite or, on a machine without it, its rule of first match.
import { cached } from '../../model/lists';
import type { AccessCall, Oracle } from '../engine/oracle';
import { hasOption, type Standing } from './conf-index';
import { perlMatches, withUser } from './names';

/** One call of Gitolite's access(). */
export interface Check {
  standing: Standing;
  /** R, W, +, C or D, any of them with M, or ^C to create the repository. */
  perm: string;
  /** A full ref, a `VREF/...`, or `any`. */
  ref: string;
}

export interface Decision {
  allowed: boolean;
  /** Of the deciding rule among the standing's. -1 if none decided. */
  index: number;
}

export interface Referee {
  decide(checks: Check[]): Promise<Decision[]>;
  /** Earlier decisions by form, and then by permission and ref. */
  known: Map<string, Map<string, Decision>>;
}

/** A repository that does not exist is supposed to, unless it is about to be created. */
export const asAccessCall = ({
  standing: { bearing, user, groups },
  perm,
  ref,
}: Check): AccessCall => ({
  repository: bearing.name,
  user,
  perm,
  ref,
  groups,
  ...(perm !== '^C' && {
    creator: bearing.creator,
    roles: bearing.roles.map((pair) => pair.join(' ')),
  }),
});

/** A decision follows from its form alone, so all versions of a site share them. */
const decided: Referee['known'] = new Map();

export const askingOracle = (oracle: Oracle): Referee => ({
  known: decided,
  async decide(checks) {
    const answers = await oracle.ask(checks.map(asAccessCall));
    return answers.map(({ allowed, order, said }, at) => {
      const { standing } = checks[at] as Check;
      const index = standing.rules.findIndex((rule) => rule.order === order);
      if (index < 0 && (order !== undefined || said.endsWith('by existence')))
        throw new Error(
          `Gitolite decided by a rule that was not expected to apply (${said}). Please report this conf.`,
        );
      return { allowed, index };
    });
  },
});

export const firstMatch: Referee = {
  known: new Map(),
  decide: (checks) =>
    Promise.resolve(
      checks.map(({ standing: { bearing, user, rules }, perm, ref }) => {
        const wanted = new RegExp(
          perm.replace('+', '\\+').replace(/^C/, 'RW.*C').replace('M', '.*M'),
        );
        const index = rules.findIndex(
          (rule) =>
            (ref === 'any' || perlMatches(`^${withUser(rule.refex, user)}`, ref)) &&
            (rule.perm === '-'
              ? ref !== 'any' || hasOption(bearing, 'deny-rules')
              : wanted.test(rule.perm)),
        );
        return { allowed: index < 0 ? ref.startsWith('VREF/') : rules[index]?.perm !== '-', index };
      }),
    ),
};

/**
 * Works out a result for each item from single checks, and sends the referee many at a time. `work`
 * is run again until every check that it makes is known. Till then, it is told that they pass.
 */
export async function withDecisions<T, R>(
  referee: Referee,
  items: T[],
  work: (item: T, decide: (check: Check) => Decision) => R,
): Promise<R[]> {
  const results: R[] = [];
  for (let open = [...items.keys()]; open.length > 0;) {
    const missing = new Map<string, Check>();
    let misses = 0;
    function decide(check: Check): Decision {
      const decision = referee.known.get(check.standing.form)?.get(keyOf(check));
      if (decision) return decision;
      misses++;
      cached(missing, `${check.standing.form} ${keyOf(check)}`, () => check);
      return { allowed: true, index: -1 };
    }
    open = open.filter((at) => {
      const before = misses;
      results[at] = work(items[at] as T, decide);
      return misses > before;
    });
    const checks = [...missing.values()];
    for (const [at, decision] of (checks.length > 0
      ? await referee.decide(checks)
      : []
    ).entries()) {
      const check = checks[at] as Check;
      cached(referee.known, check.standing.form, () => new Map<string, Decision>()).set(
        keyOf(check),
        decision,
      );
    }
  }
  return results;
}

const keyOf = ({ perm, ref }: Check): string => `${perm} ${ref}`;
