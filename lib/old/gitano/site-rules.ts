// The part of a site's rules that can matter in one repository.
import type { Facts, Rules } from '../../gitano/lace';
import { atomOf, flatten, literalsOf, type FlatRule } from '../../gitano/analysis/formula';
import { evaluate } from '../../gitano/analysis/search';
import { tryMatch } from '../../gitano/analysis/situation';
import { collecting } from '../../gitano/lace/error';
import { compileSite, repositoryFacts, type Tree } from '../../gitano/vocabulary';
import type { Match } from '../../gitano/lace/syntax';
import { cached, uniqueBy } from '../../model/lists';
import { WHO } from '../model';
import { factsOf, type GitanoRepository } from './requests';
import { keysOf, matchesIn } from './values';

/** Repositories that share one of these differ only in what its matches say of them. */
export interface Scope {
  id: number;
  matches: Match[];
}

const isAboutName = (match: Match): boolean =>
  keysOf(match).every((key) => /^repository(\/|$)/.test(key));
const textOf = (own?: Tree): string =>
  JSON.stringify([...(own ?? [])].filter(([path]) => path.endsWith('.lace')));

export class SiteRules {
  /** Every match in the site's own files. */
  readonly matches: Match[];
  private readonly compiled = new Map<string, Rules>();
  private readonly flat = new Map<string, { rules: FlatRule[]; onName: Match[] }>();
  private siteRules?: FlatRule[];
  private readonly scopes = new Map<string, Scope>();

  /** Throws LaceError if the rules do not compile. */
  constructor(readonly tree: Tree) {
    this.matches = matchesIn(this.rulesFor().program);
  }

  readonly rulesFor = (own?: Tree): Rules =>
    cached(this.compiled, textOf(own), () => compileSite(this.tree, own));

  /** Leaves out the rules that the repository's name alone rules out. */
  scopeOf(repository: GitanoRepository): Scope {
    const own = textOf(repository.rules);
    const { rules, onName } = cached(this.flat, own, () => {
      const program = collecting([], () => this.rulesFor(repository.rules).program);
      return {
        rules: program ? flatten(program) : [],
        onName: program ? matchesIn(program).filter(isAboutName) : [],
      };
    });
    const facts = factsOf(repository);
    const isFixed = !repository.name.includes(WHO);
    const key = isFixed ? onName.map((match) => Number(tryMatch(match, facts))).join('') : WHO;
    return cached(this.scopes, own + key, () => {
      const known = isFixed ? repositoryFacts(repository.name) : {};
      return { id: this.scopes.size, matches: openMatches(rules, known) };
    });
  }

  /** The matches that can still decide something, given these facts. */
  matchesGiven(facts: Facts): Match[] {
    this.siteRules ??= flatten(this.rulesFor().program);
    return openMatches(this.siteRules, facts);
  }
}

function openMatches(rules: FlatRule[], facts: Facts): Match[] {
  const isKnown = (key: string): boolean =>
    Object.hasOwn(facts, key.replace(/^repository\/.*/, 'repository'));
  const settle = (match: Match): boolean | undefined =>
    keysOf(match).every(isKnown) ? tryMatch(match, facts) : undefined;
  const matches = rules
    .filter(({ when }) => evaluate(when, ({ match }) => settle(match)) !== false)
    .flatMap(({ when }) => literalsOf(when).map(({ match }) => match))
    .filter((match) => settle(match) === undefined);
  return uniqueBy(matches, (match) => atomOf(match).id);
}
