// The checks that depend on which requests can reach a rule.

import { finding, type Finding } from '../../model/finding';
import { cached } from '../../model/lists';
import { FALSE, not, TRUE, type Formula } from '../../model/logic/formula';
import { just } from '../../model/logic/language';
import type { Program } from '../lace/link';
import { tryMatch } from '../lace/match';
import { anyFacts, CALLERS, callersFor, EVERY_OPERATION, mayHold } from '../site/any-query';
import type { OpenCaller } from '../site/query-facts';
import { lookedAtBy } from '../site/ruleset';
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isRefKey,
  REF_OPERATIONS,
} from '../vocabulary';
import { Path, writtenRules, type Literal, type WrittenRule } from './reach';

const names =
  (key: string, start: string) =>
  ({ match, isPositive }: Literal): boolean =>
    isPositive && match.key === key && match.value.replace(/^\^/, '').startsWith(start);

const [namesAnonymous, namesAdminRef] = [names('user', ANONYMOUS), names('ref', 'refs/gitano')];

export function lintReach(program: Program): Finding[] {
  const looked = lookedAtBy(program);
  const pathOf = (operation: string, caller: OpenCaller, ref?: string, given?: Formula): Path =>
    new Path(program, anyFacts(looked, operation, caller, ref), given);
  const byOperation = new Map(
    EVERY_OPERATION.map((operation) => [
      operation,
      callersFor(operation).map((caller) => pathOf(operation, caller)),
    ]),
  );
  const paths = [...byOperation.values()].flat();
  // Nothing is named after the anonymous user, and administrators may of course change the rules.
  const asAnonymous = anyFacts(looked, 'write', { ...CALLERS.public, source: 'http' });
  const anonymous = new Path(program, (key) =>
    key === 'user'
      ? { ...asAnonymous(key), known: undefined, alternatives: () => [[TRUE, '\0']] }
      : asAnonymous(key),
  );
  const isOrdinary = not(CALLERS.user.groups.has(just(ADMIN_GROUP)));
  const adminRef = REF_OPERATIONS.map((operation) =>
    pathOf(operation, CALLERS.user, ADMIN_REF, isOrdinary),
  );
  const pitfalls = BASIC_OPERATIONS.map((operation) => {
    const [basic, push] = [
      anyFacts(looked, operation, CALLERS.user),
      anyFacts(looked, 'updaterefnonff', CALLERS.user),
    ];
    const withRef = new Path(program, (key) => (isRefKey(key) ? push : basic)(key));
    return refOnBasic(operation, byOperation.get(operation) ?? [], withRef);
  });
  /** For each run of a file, the sets of conditions that it has had. They need no window. */
  const shapes = new Map<WrittenRule['scope'], Set<string>>();

  function* check(written: WrittenRule): Generator<Finding> {
    const { rule, scope, says } = written;
    const pitfall = pitfalls.map((find) => find(written)).find(Boolean);
    const shape = JSON.stringify(rule.conditions.map(({ word }) => word.raw).sort());
    const seen = cached(shapes, scope, () => new Set<string>());
    if (pitfall) {
      yield finding(rule, 'ref-on-basic', pitfall);
    } else if (
      rule.kind !== 'default' &&
      (seen.has(shape) || paths.every((path) => path.reaches(rule) === false))
    ) {
      const why = paths.some((path) => mayHold(path.when(rule)))
        ? 'earlier rules decide every request that it matches'
        : 'its conditions never hold together';
      yield finding(rule, 'unreachable', `this rule is unreachable: ${why}`);
    }
    seen.add(shape);
    if (rule.effect !== 'allow') return;

    const subject = rule.kind === 'default' ? `"${rule.text}"` : 'this';
    if (!says(namesAnonymous) && anonymous.reaches(rule)) {
      yield finding(
        rule,
        'anonymous-write',
        `${subject} lets anonymous users write, without saying so; keep out [user exact ${ANONYMOUS}]`,
      );
    }
    if (!says(namesAdminRef) && adminRef.some((path) => path.reaches(rule))) {
      yield finding(
        rule,
        'admin-ref',
        `${subject} reaches ${ADMIN_REF}, which holds a repository's rules and owner, without saying so; keep out [ref prefix refs/gitano/]`,
      );
    }
  }

  const reached = new Set<string>();
  const findings = [
    ...writtenRules(program),
    { rule: program.fallback, says: () => false },
  ].flatMap((written) => {
    const [{ rule }, found] = [written, [...check(written)]];
    if (rule.kind !== 'default' && found.every(({ check }) => check !== 'unreachable'))
      reached.add(`${rule.file}:${rule.line}`);
    for (const path of [...paths, anonymous, ...adminRef]) path.pass(rule);
    return found;
  });
  // A rule in a file that is included twice need be reached only once.
  return findings.filter(
    ({ check, file, line }) => check !== 'unreachable' || !reached.has(`${file}:${line}`),
  );
}

const isOnRef = ({ match }: Literal): boolean => isRefKey(match.key);

const needsRef = (literal: Literal): boolean =>
  isOnRef(literal) && tryMatch({ ...literal.match, inverted: false }, {}) !== literal.isPositive;

/** Finds a ref condition that is asked about a basic read or write. On `withRef`, those have a ref. */
function refOnBasic(
  operation: string,
  paths: Path[],
  withRef: Path,
): (written: WrittenRule) => string | undefined {
  const namesIt = ({ match: { key, comparison, value }, isPositive }: Literal): boolean =>
    isPositive && key === 'operation' && comparison === 'exact' && value === operation;
  return ({ rule, says }) => {
    if (!says(isOnRef)) return undefined;
    if (
      says(namesIt) &&
      paths.every((path) => path.when(rule) === FALSE) &&
      withRef.when(rule) !== FALSE
    )
      return `a basic ${operation} has no ref yet, so this never matches one; allow the ${operation} in a rule of its own`;
    if (!says(needsRef) && withRef.when(rule) !== TRUE && paths.some((path) => path.reaches(rule)))
      return `a basic ${operation} has no ref yet, so the negated ref condition always holds for one; add [ref prefix refs/]`;
    return undefined;
  };
}
