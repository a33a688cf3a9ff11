// The checks that depend on which requests can reach a rule.
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isRefKey,
  REF_OPERATIONS,
} from '../gitano';
import type { Program } from '../link';
import type { Match } from '../syntax';
import { finding, type Finding } from './finding';
import { all, flatten, literalsOf, not, type FlatRule, type Formula } from './formula';
import { evaluate, search } from './search';
import { allSituations, NOBODY, Situation, tryMatch } from './situation';

/** A rule is held against this many of the first rules, and of the latest, so that time stays linear. */
const WINDOW = 24;
const BUDGET = 100;

/** The rules so far that can decide in one situation. */
class Path {
  private readonly first: Formula[] = [];
  private readonly latest: Formula[] = [];
  private closed = false;

  constructor(readonly situation: Situation) {}

  reaches(when: Formula): ReturnType<typeof search> {
    if (this.closed || this.valueOf(when) === false) return 'never';
    return search(all(when, ...this.first, ...this.latest), this.situation, BUDGET);
  }

  pass(when: Formula): void {
    const value = this.closed ? false : this.valueOf(when);
    if (value === true) this.closed = true;
    if (typeof value === 'boolean') return;
    (this.first.length < WINDOW ? this.first : this.latest).push(not(when));
    if (this.latest.length > WINDOW) this.latest.shift();
  }

  valueOf(when: Formula): ReturnType<typeof evaluate> {
    return evaluate(when, (atom) => this.situation.valueOf(atom));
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

  function* check({ rule, when, scope }: FlatRule): Generator<Finding> {
    const literals = literalsOf(when);
    const says = (key: string, start: string): boolean =>
      literals.some(
        ({ match, positive }) =>
          positive && match.key === key && match.value.replace(/^\^/, '').startsWith(start),
      );
    const pitfall = refOnBasic(when, literals, paths);
    const shape = JSON.stringify(rule.conditions.map(({ word }) => word.raw).sort());
    const seen = shapes.get(scope) ?? new Set();
    if (pitfall) {
      yield finding(rule, 'ref-on-basic', pitfall);
    } else if (seen.has(shape) || paths.every((path) => path.reaches(when) === 'never')) {
      const why = paths.every((path) => search(when, path.situation, BUDGET) === 'never')
        ? 'its conditions never hold together'
        : 'earlier rules decide every request that it matches';
      yield finding(rule, 'unreachable', `this rule is unreachable: ${why}`);
    }
    shapes.set(scope, seen.add(shape));
    if (rule.effect !== 'allow') return;
    const subject = rule.kind === 'default' ? `"${rule.text}"` : 'this';
    if (!says('user', ANONYMOUS) && anonymous.reaches(when) === 'found') {
      yield finding(
        rule,
        'anonymous-write',
        `${subject} lets anonymous users write, without saying so; keep out [user exact ${ANONYMOUS}]`,
      );
    }
    if (!says('ref', 'refs/gitano') && adminRef.some((path) => path.reaches(when) === 'found')) {
      yield finding(
        rule,
        'admin-ref',
        `${subject} reaches ${ADMIN_REF}, which holds a repository's rules and owner, without saying so; keep out [ref prefix refs/gitano/]`,
      );
    }
  }

  const { fallback } = program;
  return [
    ...flatten(program),
    ...(fallback.effect === 'allow' ? [{ rule: fallback, when: all() }] : []),
  ].flatMap((flat) => {
    const findings = [...check(flat)].filter(
      ({ check }) => flat.rule !== fallback || check !== 'unreachable',
    );
    for (const path of [...paths, anonymous, ...adminRef]) path.pass(flat.when);
    return findings;
  });
}

function refOnBasic(
  when: Formula,
  literals: ReturnType<typeof literalsOf>,
  paths: Path[],
): string | undefined {
  const onRef = literals.filter(({ match }) => isRefKey(match.key));
  if (onRef.length === 0) return undefined;
  for (const operation of BASIC_OPERATIONS) {
    const mine = paths.filter(({ situation }) => situation.facts.operation === operation);
    const isNamed = literals.some(
      ({ match, positive }) =>
        positive &&
        match.key === 'operation' &&
        match.comparison === 'exact' &&
        match.value === operation,
    );
    const ignoringRef = evaluate(when, (atom) =>
      isRefKey(atom.match.key) ? undefined : mine[0]?.situation.valueOf(atom),
    );
    const value = mine[0]?.valueOf(when);
    if (isNamed && value === false && ignoringRef !== false) {
      return `a basic ${operation} has no ref yet, so this never matches one; allow the ${operation} in a rule of its own`;
    }
    const byAbsence = onRef.every(({ match, positive }) => tryMatch(match, {}) === positive);
    if (byAbsence && ignoringRef !== true && mine.some((path) => path.reaches(when) === 'found')) {
      return `a basic ${operation} has no ref yet, so the negated ref condition always holds for one; add [ref prefix refs/]`;
    }
  }
  return undefined;
}
