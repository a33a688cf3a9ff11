// Finds the cases that the tables lack: for each small mistake in the rules, the plainest that would notice it.
import { allows, type Formula } from '../../../gitano/analysis/formula';
import { extraAllows, mutantsOf } from '../../../gitano/analysis/mutants';
import { applyMutant, type Mutant } from '../../../model/mutant';
import { collecting } from '../../../gitano/lace/error';
import { MAIN_RULES } from '../../../gitano/vocabulary';
import { walk } from '../../../gitano/lace/syntax';
import { CREATE_REPOSITORY } from '../../gitano/commands';
import { requestFor, type Check } from '../../gitano/requests';
import { SiteRules } from '../../gitano/site-rules';
import { withOwnRules } from '../../gitano/subjects';
import { cached } from '../../../model/lists';
import { areCompatible } from '../claims';
import { candidatesFor, type Candidate } from './candidates';
import { placesOf, Sieve } from './sieve';
import { instanceOf, type Case, type GitanoSite } from './site';
import { canStage } from './staging';

type NearMiss = Case & { oddness: number };

const MOST_MUTANTS = 1200;
/** So many suspects are looked through, for one that can join a scenario that is there already. */
const MOST_SUSPECTS = 300;
const ALLOW = 'allow "The repository allows it"';
const DENY = 'deny "The repository forbids it"';

/** Cases with the same scene can share their first steps. */
export function sceneOf({ person, repository, attempt }: Omit<Case, 'verdict'>): string {
  const { name, settings, rules } = instanceOf(repository, person.name);
  return attempt === CREATE_REPOSITORY
    ? `new ${name}`
    : JSON.stringify([name, settings, rules?.get(MAIN_RULES)]);
}

export class NearMisses {
  private readonly candidates: Candidate[];
  /** The first gate of each candidate, and its first way. */
  private readonly sieves: [Sieve, Sieve];
  private readonly original = new Map<string, bigint>();

  constructor(
    private readonly site: GitanoSite,
    private readonly shown: Case[],
  ) {
    this.candidates = [...shown.map((one) => ({ ...one, oddness: 0 })), ...candidatesFor(site)];
    const sieve = (checks: (attempt: Case['attempt']) => Check[]): Sieve =>
      new Sieve(
        this.candidates.map(({ person, repository, attempt }) =>
          requestFor(person, repository, checks(attempt)[0] as Check),
        ),
      );
    this.sieves = [sieve(({ gates = [], ways }) => [...gates, ...ways]), sieve(({ ways }) => ways)];
  }

  find(): NearMiss[] {
    const { tree, rules } = this.site;
    const all = [...mutantsOf(rules.rulesFor().program, tree), ...extraAllows()];
    const mutants =
      all.length > MOST_MUTANTS
        ? all.filter(({ kind }) => kind === 'flip verdict').slice(0, MOST_MUTANTS)
        : all;
    const found: NearMiss[] = [];
    for (const mutant of mutants) {
      const mutated = collecting(
        [],
        () => new SiteRules(new Map(tree).set(mutant.file, applyMutant(mutant, tree))),
      );
      const killer = mutated && this.killerOf(mutated, this.ownRulesFor(mutant), found);
      if (killer) found.push(killer);
    }
    return found;
  }

  /** The cases, with no rules of their own, in whose last question a formula holds. */
  *where(formula: Formula): Generator<NearMiss> {
    for (const place of placesOf(this.sieves[1].where(formula) >> BigInt(this.shown.length))) {
      const one = this.caseAt(place + this.shown.length, '');
      if (one) yield one;
    }
  }

  /** Undefined if a case that is shown or found notices it already, or if none can. */
  private killerOf(
    mutated: SiteRules,
    ownRules: string[],
    found: NearMiss[],
  ): NearMiss | undefined {
    const kills = ({ person, repository, attempt, verdict }: Case): boolean =>
      this.site.verdict(person, repository, attempt, mutated).allowed !== verdict.allowed;
    const scenes = new Set(found.map(sceneOf));
    for (const own of ownRules) {
      const before = cached(this.original, own, () => this.allowed(this.site.rules, own));
      const killers: NearMiss[] = [];
      let looked = 0;
      for (const place of placesOf(before ^ this.allowed(mutated, own))) {
        const shown = this.shown[place];
        if (shown && !own && kills(shown)) return undefined;
        if (shown) continue;
        if (looked++ === 0 && found.some(kills)) return undefined;
        const one = this.caseAt(place, own);
        if (
          killers[0] &&
          (looked > MOST_SUSPECTS || (one?.oddness ?? 0) > killers[0].oddness + 0.5)
        )
          break;
        if (one && kills(one)) killers.push(one);
      }
      if (killers[0]) return killers.find((one) => scenes.has(sceneOf(one))) ?? killers[0];
    }
    return undefined;
  }

  private allowed(rules: SiteRules, own: string): bigint {
    const program = collecting(
      [],
      () => rules.rulesFor(own ? new Map([[MAIN_RULES, own]]) : undefined).program,
    );
    const formula = program && allows(program);
    return formula ? this.sieves[0].where(formula) & this.sieves[1].where(formula) : 0n;
  }

  private caseAt(place: number, own: string): NearMiss | undefined {
    const { person, repository, attempt, oddness } = this.candidates[place] as Candidate;
    const one = this.site.case(person, own ? withOwnRules(repository, own) : repository, attempt);
    return canStage(this.site, one) && areCompatible([one]) ? { ...one, oddness } : undefined;
  }

  /** A repository's own rules, where the site has them run, can bring a mistake to light. */
  private ownRulesFor({ file, line }: Mutant): string[] {
    const statements = [...walk(this.site.rules.rulesFor().program.statements)].map(
      ({ statement }) => statement,
    );
    if (!statements.some((one) => one.kind === 'include' && one.name === 'main')) return [''];
    const changed = statements.find((one) => one.file === file && one.line === line);
    const using =
      changed?.kind === 'define'
        ? [`${ALLOW} ${changed.name}`, `${ALLOW} [anyof [operation exact write] ${changed.name}]`]
        : [];
    return ['', ALLOW, DENY, `${ALLOW} [operation exact write]`, ...using];
  }
}
