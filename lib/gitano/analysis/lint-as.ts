// Under `as`, user and group are those of the person acted for, so an allow that comes before the
// rules about `as` lends that person's rights to anyone.

import { finding, type Finding } from '../../model/finding';
import type { Program } from '../lace/link';
import { anyFacts, CALLERS } from '../site/any-query';
import { listFact } from '../site/open-fact';
import { lookedAtBy } from '../site/ruleset';
import { ADMIN_GROUP, NO_AS, OPERATIONS } from '../vocabulary';
import { Path, writtenRules, type Literal, type WrittenRule } from './reach';

/** Only so many of the first rules are looked at, which keeps the time linear. */
const MOST_RULES = 100;

/** The real caller is one whom no rule names, and who is in no group. */
const CALLER = {
  ...CALLERS.underAs,
  actual: { user: 'any-user-at-all', groups: listFact([]), source: 'ssh' },
};

const isAs = ({ match }: Literal): boolean => match.key.startsWith('as_');

const isWho = ({ match: { key, value }, isPositive }: Literal): boolean =>
  isPositive && (/^(user|group)$/.test(key) || value.includes('${user}'));

const isAdmin = ({ match: { key, value }, isPositive }: Literal): boolean =>
  isPositive && key === 'group' && value === ADMIN_GROUP;

export function lintAs(program: Program): Finding[] {
  const rules = writtenRules(program);
  const guard = rules.find(({ rule, says }) => rule.effect === 'deny' && says(isAs));
  const above = rules.slice(0, Math.min(guard ? rules.indexOf(guard) : Infinity, MOST_RULES));
  const lends = ({ rule, says }: WrittenRule): boolean =>
    rule.effect === 'allow' && says(guard ? isWho : isAdmin);
  if (!above.some(lends)) return [];

  const looked = lookedAtBy(program);
  const paths = OPERATIONS.filter((operation) => operation !== 'multimail').map(
    (operation) => new Path(program, anyFacts(looked, operation, CALLER)),
  );
  const cure = guard
    ? `move it below ${guard.rule.file}:${guard.rule.line}, or add [as_user exact ""]`
    : `above it, write: ${NO_AS}`;
  return above.flatMap((written) => {
    const { rule, says } = written;
    const isOpen = lends(written) && paths.some((path) => path.reaches(rule));
    for (const path of paths) path.pass(rule);
    const whom = says(isAdmin) ? 'an administrator' : 'those whom it allows';
    const message = `this also holds under "as", whoever the caller is, so any user can act as ${whom}; ${cure}`;
    return isOpen ? finding(rule, 'open-as', message) : [];
  });
}
