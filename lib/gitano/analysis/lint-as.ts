// Under `as`, user and group are those of the person acted for, so an allow that comes before the
// rules about `as` lends that person's rights to anyone.
import { finding, type Finding } from '../../model/finding';
import type { Program } from '../lace/link';
import { ADMIN_GROUP, NO_AS, OPERATIONS } from '../vocabulary';
import { all, flatten, hasLiteral, not, type Formula } from './formula';
import { search } from './search';
import { Situation } from './situation';

const BUDGET = 100;
/** Only so many of the first rules are looked at, which keeps the time linear. */
const MOST_RULES = 100;
/** A caller whom no rule names, and who is in no group. */
const CALLER = { as_user: 'any-user-at-all', as_group: [] };

export function lintAs(program: Program): Finding[] {
  const saysAs = hasLiteral(({ key }) => key.startsWith('as_'));
  const saysWho = hasLiteral(
    ({ key, value }, positive) =>
      positive && (/^(user|group)$/.test(key) || value.includes('${user}')),
  );
  const saysAdmin = hasLiteral(
    ({ key, value }, positive) => positive && key === 'group' && value === ADMIN_GROUP,
  );
  const situations = OPERATIONS.filter((operation) => operation !== 'multimail').map(
    (operation) => new Situation({ operation, ...CALLER }),
  );
  const canHold = (when: Formula): boolean =>
    situations.some((situation) => search(when, situation, BUDGET) === 'found');

  const rules = flatten(program);
  const guard = rules.find(({ rule, when }) => rule.effect === 'deny' && saysAs(when));
  const above = rules.slice(0, Math.min(guard ? rules.indexOf(guard) : Infinity, MOST_RULES));
  const cure = guard
    ? `move it below ${guard.rule.file}:${guard.rule.line}, or add [as_user exact ""]`
    : `above it, write: ${NO_AS}`;
  return above.flatMap(({ rule, when }, index) => {
    if (rule.effect !== 'allow' || !(guard ? saysWho : saysAdmin)(when)) return [];
    if (!canHold(all(when, ...above.slice(0, index).map((earlier) => not(earlier.when)))))
      return [];
    const whom = saysAdmin(when) ? 'an administrator' : 'those whom it allows';
    const message = `this also holds under "as", whoever the caller is, so any user can act as ${whom}; ${cure}`;
    return finding(rule, 'open-as', message);
  });
}
