// The checks that depend on which requests can reach a rule.
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isRefKey,
  REF_OPERATIONS,
} from '../vocabulary';
import type { Program } from '../lace/link';
import { tryMatch } from '../lace/match';
import type { Match } from '../lace/syntax';
import { finding, type Finding } from '../../model/finding';
import { all, flatten, hasLiteral, not, type FlatRule, type Formula } from './formula';
import { search } from './search';
import { NEVER, ALWAYS, simplifier } from './simplify';
import { allSituations, NOBODY, Situation } from './situation';

/** A rule is held against this many of the first rules, and of the latest, so that time stays linear. */
const WINDOW = 24;
const BUDGET = 100;
/** Of a definition with more matches than this, only the first few are looked into. */
const MOST_MATCHES = 64;

/** The rules so far that can decide in one situation. */
class Path {
  readonly simplify: (formula: Formula) => Formula;
  private readonly first: Formula[] = [];
  private readonly latest: Formula[] = [];
  private closed = false;

  constructor(readonly situation: Situation) {
    this.simplify = simplifier(situation, MOST_MATCHES);
  }

  reaches(when: Formula): ReturnType<typeof search> {
    return this.closed ? 'never' : this.holds(when, [...this.first, ...this.latest]);
  }

  holds(when: Formula, given: Formula[] = []): ReturnType<typeof search> {
    const open = this.simplify(when);
    return open === NEVER ? 'never' : search(all(open, ...given), this.situation, BUDGET);
  }

  pass(when: Formula): void {
    const open = this.closed ? NEVER : this.simplify(when);
    if (open === ALWAYS) this.closed = true;
    if (open === ALWAYS || open === NEVER) return;
    (this.first.length < WINDOW ? this.first : this.latest).push(not(open));
    if (this.latest.length > WINDOW) this.latest.shift();
  }
}

export function lintReach(program: Program): Finding[] {
  const paths = allSituations().map((situation) => new Path(situation));
  // Nothing is named after the anonymous user, and administrators may of course change the rules.
  const notNamed = ({ value, inverted }: Match): boolean | undefined =>
    value.includes('${user}') ? inverted : undefined;
  const notAdmin = (match: Match): boolean | undefined =>
    match.key === 'group' && !match.inverted && tryMatch(match, { group: [ADMIN_GROUP] })
      ? false
      : undefined;
  const anonymous = new Path(
    new Situation({ operation: 'write', ...NOBODY, user: ANONYMOUS, source: 'http' }, notNamed),
  );
  const adminRef = REF_OPERATIONS.map(
    (operation) => new Path(new Situation({ operation, ref: ADMIN_REF }, notAdmin)),
  );
  /** For each run of a file, the sets of conditions that it has had. They need no window. */
  const shapes = new Map<FlatRule['scope'], Set<string>>();

  const says = (key: string, start: string): ((when: Formula) => boolean) =>
    hasLiteral(
      (match, positive) =>
        positive && match.key === key && match.value.replace(/^\^/, '').startsWith(start),
    );
  const [saysAnonymous, saysAdminRef] = [says('user', ANONYMOUS), says('ref', 'refs/gitano')];
  const pitfalls = BASIC_OPERATIONS.map((operation) => refOnBasic(operation, paths));

  function* check({ rule, when, scope }: FlatRule): Generator<Finding> {
    const pitfall = pitfalls.map((find) => find(when)).find(Boolean);
    const shape = JSON.stringify(rule.conditions.map(({ word }) => word.raw).sort());
    const seen = shapes.get(scope) ?? new Set();
    if (pitfall) {
      yield finding(rule, 'ref-on-basic', pitfall);
    } else if (seen.has(shape) || paths.every((path) => path.reaches(when) === 'never')) {
      const why = paths.every((path) => path.holds(when) === 'never')
        ? 'its conditions never hold together'
        : 'earlier rules decide every request that it matches';
      yield finding(rule, 'unreachable', `this rule is unreachable: ${why}`);
    }
    shapes.set(scope, seen.add(shape));
    if (rule.effect !== 'allow') return;
    const subject = rule.kind === 'default' ? `"${rule.text}"` : 'this';
    if (!saysAnonymous(when) && anonymous.reaches(when) === 'found') {
      yield finding(
        rule,
        'anonymous-write',
        `${subject} lets anonymous users write, without saying so; keep out [user exact ${ANONYMOUS}]`,
      );
    }
    if (!saysAdminRef(when) && adminRef.some((path) => path.reaches(when) === 'found')) {
      yield finding(
        rule,
        'admin-ref',
        `${subject} reaches ${ADMIN_REF}, which holds a repository's rules and owner, without saying so; keep out [ref prefix refs/gitano/]`,
      );
    }
  }

  const { fallback } = program;
  const reached = new Set<string>();
  const findings = [
    ...flatten(program),
    ...(fallback.effect === 'allow' ? [{ rule: fallback, when: all() }] : []),
  ].flatMap((flat) => {
    const found = [...check(flat)].filter(
      ({ check }) => flat.rule !== fallback || check !== 'unreachable',
    );
    if (flat.rule !== fallback && found.every(({ check }) => check !== 'unreachable'))
      reached.add(`${flat.rule.file}:${flat.rule.line}`);
    for (const path of [...paths, anonymous, ...adminRef]) path.pass(flat.when);
    return found;
  });
  // A rule in a file that is included twice need be reached only once.
  return findings.filter(
    ({ check, file, line }) => check !== 'unreachable' || !reached.has(`${file}:${line}`),
  );
}

/** Finds a ref condition that is asked about a basic read or write. */
function refOnBasic(operation: string, paths: Path[]): (when: Formula) => string | undefined {
  const mine = paths.filter(({ situation }) => situation.facts.operation === operation);
  const basic = new Situation({ operation });
  const asItIs = simplifier(basic, MOST_MATCHES);
  const ignoringRef = simplifier(
    { valueOf: (atom) => (isRefKey(atom.match.key) ? undefined : basic.valueOf(atom)) },
    MOST_MATCHES,
  );
  const hasRef = hasLiteral(({ key }) => isRefKey(key));
  const needsRef = hasLiteral(
    (match, positive) => isRefKey(match.key) && tryMatch(match, {}) !== positive,
  );
  const namesIt = hasLiteral(
    ({ key, comparison, value }, positive) =>
      positive && key === 'operation' && comparison === 'exact' && value === operation,
  );
  return (when) => {
    if (!hasRef(when)) return undefined;
    if (namesIt(when) && asItIs(when) === NEVER && ignoringRef(when) !== NEVER)
      return `a basic ${operation} has no ref yet, so this never matches one; allow the ${operation} in a rule of its own`;
    const isLetThrough = (path: Path): boolean => path.reaches(when) === 'found';
    if (!needsRef(when) && ignoringRef(when) !== ALWAYS && mine.some(isLetThrough))
      return `a basic ${operation} has no ref yet, so the negated ref condition always holds for one; add [ref prefix refs/]`;
    return undefined;
  };
}
