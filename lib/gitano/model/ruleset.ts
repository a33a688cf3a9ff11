// A site's rules with one repository's own: their verdicts, and what a partly known request leaves open.
import { cached, unique, uniqueBy } from '../../model/lists';
import type { Verdict } from '../../model/question';
import {
  atomOf,
  formulasOf,
  literalsOf,
  mayBeList,
  type Atom,
  type Formula,
} from '../analysis/formula';
import { hazardsIn } from '../analysis/hazards';
import { LaceError, type Effect, type Facts, type Rules } from '../lace';
import { expandedKeys, keysOf, tryMatch } from '../lace/match';
import type { Match } from '../lace/syntax';
import { compileSite, type Tree } from '../vocabulary';
import type { Keys } from '../variables';

/** What can still decide a request of which some keys are unknown. */
export interface Open {
  matches: Match[];
  /** Those that can turn a refusal into an allow by holding. */
  helpful: Match[];
  mayAllow: boolean;
  mayDeny: boolean;
}

export class Ruleset {
  /** Each match once. */
  readonly matches: Match[];
  /** Whether they hand over to a repository's own rules. */
  delegates = false;
  /** Whether some request may meet an error in them. */
  mayFail = false;
  private readonly rules: Rules | LaceError;
  /** An include has no effect, and counts as it decides which names are defined. */
  private readonly lines: { when: Formula; effect?: Effect }[] = [];
  private readonly whens = new Map<string, Formula>();
  private readonly verdicts = new Map<string, Verdict>();
  private readonly looked = new Map<Keys, boolean>();

  /** Rules that do not compile refuse everything. */
  constructor(site: Tree, own?: Tree) {
    try {
      this.rules = compileSite(site, own);
      this.mayFail = !hazardsIn(this.rules.program).next().done;
      for (const { statement, when } of formulasOf(this.rules.program)) {
        this.delegates ||= statement.kind === 'include' && !statement.name.startsWith('global:');
        if (statement.kind === 'verdict') {
          this.lines.push({ when, effect: statement.effect });
          this.whens.set(`${statement.file}:${statement.line}`, when);
        } else if (
          statement.kind === 'include' &&
          statement.body.some(({ kind }) => kind !== 'verdict')
        )
          this.lines.push({ when });
      }
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      this.rules = error;
    }
    const all = this.lines.flatMap(({ when }) => literalsOf(when).map(({ match }) => match));
    this.matches = uniqueBy(all, (match) => atomOf(match).id);
    this.mayFail ||= this.matches.some(mayBeMisfilled);
  }

  get error(): LaceError | undefined {
    return this.rules instanceof LaceError ? this.rules : undefined;
  }

  looksAt(keys: Keys): boolean {
    return cached(this.looked, keys, () =>
      this.matches.some((match) => keysOf(match).some((key) => keys.test(key))),
    );
  }

  decide(facts: Facts): Verdict {
    try {
      if (this.rules instanceof LaceError) throw this.rules;
      const { effect, rule, reason } = this.rules.decide(facts);
      const decidedBy = `${rule.file}:${rule.line}`;
      // An implied default has the line of the last rule, and the other effect.
      return cached(this.verdicts, effect + decidedBy, () => ({
        allowed: effect === 'allow',
        decidedBy,
        reason,
        form: formOf(effect, this.whens.get(decidedBy)),
      }));
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      const { file, line, problem } = error;
      const doubt = 'an error in the rules';
      return { allowed: false, decidedBy: `${file}:${line}`, reason: problem, doubt };
    }
  }

  /** `shape` says which parts of the rules are left. */
  open(facts: Facts, isUnknown: (key: string) => boolean): Open & { shape: string } {
    let shape = '';
    const values = new Map<Formula, boolean | undefined>();
    const valueOf = (part: Formula): boolean | undefined =>
      cached(values, part, () => {
        if (part.kind === 'atom')
          return keysOf(part.match).some(isUnknown) ? undefined : tryMatch(part.match, facts);
        if (part.kind === 'first') return undefined;
        if (part.kind === 'not')
          return valueOf(part.of) === undefined ? undefined : !valueOf(part.of);
        const decisive = part.kind === 'any';
        if (part.parts.some((one) => valueOf(one) === decisive)) return decisive;
        return part.parts.some((one) => valueOf(one) === undefined) ? undefined : !decisive;
      });
    const seen = [new Set<Formula>(), new Set<Formula>()] as const;
    const atoms = [new Map<string, Match>(), new Map<string, Match>()] as const;
    function collect(part: Formula, helps: boolean): void {
      shape += Number(valueOf(part) ?? 2);
      if (valueOf(part) !== undefined || seen[helps ? 1 : 0].has(part)) return;
      seen[helps ? 1 : 0].add(part);
      if (part.kind === 'atom') note(part, helps);
      else if (part.kind === 'not') collect(part.of, !helps);
      else if (part.kind !== 'first') for (const one of part.parts) collect(one, helps);
    }
    function note({ id, match }: Atom, helps: boolean): void {
      atoms[0].set(id, match);
      if (helps) atoms[1].set(id, match);
    }

    const effects = new Set<Effect | undefined>();
    const isDecided = this.lines.some(({ when, effect }) => {
      shape += valueOf(when) === false ? '-' : '+';
      if (valueOf(when) === false) return false;
      effects.add(effect);
      if (effect !== 'deny') collect(when, true);
      if (effect !== 'allow') collect(when, false);
      return effect && valueOf(when);
    });
    if (!isDecided)
      effects.add(this.rules instanceof LaceError ? 'deny' : this.rules.program.fallback.effect);
    return {
      shape,
      matches: [...atoms[0].values()],
      helpful: [...atoms[1].values()],
      mayAllow: effects.has('allow'),
      mayDeny: effects.has('deny'),
    };
  }
}

/** What `${}` fills in may be a list, or spoil a pattern. */
const mayBeMisfilled = (match: Match): boolean =>
  expandedKeys(match).some((key) => mayBeList(key) || /^p(attern|cre)$/.test(match.comparison));

/** A rule's conditions, without the names in them. */
function formOf(effect: Effect, when?: Formula): string {
  const parts = (when ? literalsOf(when) : []).map(
    ({ match: { key, comparison, value }, positive }) =>
      `${positive ? '' : '!'}${key} ${key === 'operation' ? value : comparison}`,
  );
  return [effect, ...unique(parts).sort()].join(', ');
}
