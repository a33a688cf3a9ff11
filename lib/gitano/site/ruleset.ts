// A site's rules together with one repository's own.

import { unique } from '../../model/lists';
import { FALSE, TRUE } from '../../model/logic/formula';
import type { Verdict } from '../../model/question';
import type { Rules } from '../lace/compile';
import { collecting, LaceError } from '../lace/error';
import type { Program } from '../lace/link';
import { keysOf, type Facts } from '../lace/match';
import { matchesOf, walk, type Match } from '../lace/syntax';
import { compileSite, settingOf, type Tree } from '../vocabulary';
import { hazardsIn } from './hazards';
import { errorVerdict, isOwnInclude, linesOf, verdictOf, type LaceLine, type Run } from './lines';
import type { OpenFacts } from './open-fact';

/** What some rules look at. */
export interface LookedAt {
  matches: Match[];
  settings: string[];
}

export function lookedAtBy({ statements }: Pick<Program, 'statements'>): LookedAt {
  const matches = [...walk(statements)].flatMap(({ statement }) => matchesOf(statement));
  return {
    matches,
    settings: unique(matches.flatMap(keysOf).flatMap((key) => settingOf(key) ?? [])),
  };
}

export class Ruleset implements LookedAt {
  readonly compiled: Rules | LaceError;
  readonly matches: Match[];
  /** Whether they hand over to a repository's own rules. */
  readonly delegates: boolean;
  /** If they set no default, a repository's own rules may. */
  readonly setsDefault: boolean;
  readonly settings: string[];
  private readonly keys: string[];
  private readonly mayLackNames: boolean;

  /** Rules that do not compile refuse everything. */
  constructor(site: Tree, own?: Tree) {
    const errors: LaceError[] = [];
    const rules = collecting(errors, () => compileSite(site, own));
    const statements = [...walk(rules?.program.statements ?? [])].map(({ statement }) => statement);
    this.compiled = rules ?? (errors[0] as LaceError);
    ({ matches: this.matches, settings: this.settings } = lookedAtBy(
      rules?.program ?? { statements: [] },
    ));
    this.delegates = statements.some(isOwnInclude);
    this.setsDefault = statements.some(({ kind }) => kind === 'default');
    this.keys = unique(this.matches.flatMap(keysOf));
    this.mayLackNames = rules !== undefined && !hazardsIn(rules.program).next().done;
  }

  looksAt(keys: RegExp | ((key: string) => boolean)): boolean {
    return this.keys.some((key) => (keys instanceof RegExp ? keys.test(key) : keys(key)));
  }

  /** The lines that may decide, up to the first that surely does. */
  check(facts: OpenFacts, own?: Run['own']): LaceLine[] {
    if (this.compiled instanceof LaceError)
      return [{ when: TRUE, verdict: errorVerdict(this.compiled) }];
    const lines: LaceLine[] = [];
    for (const line of linesOf(this.compiled.program, facts, {
      own,
      mayLackNames: this.mayLackNames,
    })) {
      if (line.when !== FALSE) lines.push(line);
      if (line.when === TRUE) break;
    }
    return lines;
  }

  /** Lace's own answer. */
  decide(facts: Facts): Verdict {
    try {
      if (this.compiled instanceof LaceError) throw this.compiled;
      const decision = this.compiled.decide(facts);
      return verdictOf(decision, decision.rule);
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      return errorVerdict(error);
    }
  }
}
