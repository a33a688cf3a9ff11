import type { Effect, Facts, Rules } from '../lace';
import { collecting } from '../lace/error';
import { keysOf, tryMatch } from '../lace/match';
import { compileSite, MAIN_RULES, questionsFor, type Tree } from '../vocabulary';
import { requestsFor } from './example';
import { all, any, differ, mapAtoms, not, type Formula } from './formula';
import { hazardsIn } from './hazards';
import { search } from './search';
import { ALWAYS, NEVER, simplifier } from './simplify';
import { canFinish, isAsked, siteLogic, type SiteLogic } from './site-logic';
import { allSituations, NOBODY, Situation } from './situation';

export interface Example {
  request: Facts;
  /** The repository's own rules, where the difference needs some. */
  repositoryRules?: string;
  before: Effect;
  after: Effect;
}

/** A way in which a verdict might change. `name` is a definition that a repository's rules would use. */
interface Lead {
  goal: Formula;
  name?: string;
}

/** Someone whose groups differ between the versions. */
export interface Member {
  name: string;
  groups: [before: string[], after: string[]];
}

const BUDGET = 2000;
/** Of the models in one search, so many are tried on the rules. */
const MOST_TRIES = 20;
const [ALLOW, DENY] = ['allow "by the repository"', 'deny "by the repository"'];
const WRITE = `${ALLOW} [operation exact write]`;

/**
 * Compares two versions of a site's rules over every possible request, and any rules that a
 * repository might have. `equivalent` is a proof. With `after`, only a change to that verdict counts.
 */
export function compareRules(
  original: Tree,
  changed: Tree,
  after?: Effect,
): { equivalent: boolean; example?: Example } {
  let equivalent = true;
  for (const example of differences(original, changed, after)) {
    if (example) return { equivalent: false, example };
    equivalent = false;
  }
  return { equivalent };
}

/**
 * An example for each operation whose verdict can change, and undefined for each that is not settled.
 * With a `member`, only their requests count.
 */
export function* differences(
  original: Tree,
  changed: Tree,
  after?: Effect,
  member?: Member,
): Generator<Example | undefined, void, void> {
  const [first, second] = [compiler(original), compiler(changed)];
  const [old, fresh] = [first('')?.program, second('')?.program];
  if (!old || !fresh) return yield undefined;
  const logics = [siteLogic(old), siteLogic(fresh, old)];
  const delegates = logics.some(({ handovers }) => handovers.length > 0);

  function exampleOf(requests: Iterable<Facts>, own: Facts[], name?: string): Example | undefined {
    for (const facts of requests) {
      for (const repositoryRules of delegates && facts.operation !== 'createrepo'
        ? ownRules(name)
        : ['']) {
        const [was, is] = [first, second].map((rules, at) =>
          verdictOf(rules(repositoryRules), { ...facts, ...own[at] }),
        );
        if (!was || !is || was === is || is !== (after ?? is)) continue;
        const given = Object.entries(facts).filter(
          ([key, value]) => value !== '' && !key.startsWith('repository/'),
        );
        const request = Object.fromEntries(given);
        return { request, before: was, after: is, ...(repositoryRules && { repositoryRules }) };
      }
    }
    return undefined;
  }

  if ([old, fresh].some((program) => !hazardsIn(program).next().done)) yield undefined;
  for (const [situation, own] of situationsOf(member)) {
    const [one, other] = logics.map((logic, at) => knowing(logic, own[at])) as [
      SiteLogic,
      SiteLogic,
    ];
    const simplify = simplifier(situation);
    const leads = [
      ...verdictLeads(one, other, simplify, after),
      ...(situation.facts.operation === 'createrepo' ? [] : nameLeads(one, other, simplify)),
    ];
    for (const { goal, name } of leads) {
      let example: Example | undefined;
      let tries = 0;
      const asked = all(
        goal,
        isAsked(one, situation),
        isAsked(other, situation),
        any(canFinish(one, situation), canFinish(other, situation)),
      );
      const result = search(simplify(asked), situation, BUDGET, (model) => {
        example = exampleOf(requestsFor(model, situation), own, name);
        return example !== undefined || ++tries === MOST_TRIES;
      });
      if (result !== 'never') yield example;
    }
  }
}

/** Each kind of request, with the facts that are each version's own. A member asks plainly, and under `as`. */
function situationsOf(member?: Member): [Situation, Facts[]][] {
  if (!member) return allSituations().map((situation) => [situation, []]);
  const { name, groups } = member;
  const callers = {
    group: { ...NOBODY, user: name, group: groups.flat(), source: 'ssh' },
    as_group: { as_user: name, as_group: groups.flat(), source: 'ssh' },
  };
  return allSituations()
    .filter((situation) => !situation.knows('user'))
    .flatMap(({ facts }) =>
      Object.entries(callers).map(([key, caller]): [Situation, Facts[]] => [
        new Situation({ ...facts, ...caller }),
        groups.map((some) => ({ [key]: some })),
      ]),
    );
}

/** The logic with each match settled that needs only these facts. */
function knowing(logic: SiteLogic, facts?: Facts): SiteLogic {
  if (!facts) return logic;
  const allows = mapAtoms(logic.allows, (atom) => {
    if (!keysOf(atom.match).every((key) => Object.hasOwn(facts, key))) return atom;
    return tryMatch(atom.match, facts) ? ALWAYS : NEVER;
  });
  return { ...logic, allows };
}

function verdictLeads(
  one: SiteLogic,
  other: SiteLogic,
  simplify: (formula: Formula) => Formula,
  after?: Effect,
): Lead[] {
  const [was, is] = [simplify(one.allows), simplify(other.allows)];
  if (was === is) return [];
  const changes = (from: Formula, to: Formula): Formula =>
    after ? (after === 'allow' ? all(not(from), to) : all(from, not(to))) : differ(from, to);
  if (was.kind !== 'first' || is.kind !== 'first') return [{ goal: changes(was, is) }];
  // The search begins where the two part, so that the rules that they share cost it little.
  const isShared = (a?: (typeof was.cases)[number], b?: typeof a): boolean =>
    a !== undefined && a.when === b?.when && a.value === b.value;
  let [head, tail] = [0, 0];
  while (isShared(was.cases[head], is.cases[head])) head++;
  const [left, right] = [was.cases.slice(head), is.cases.slice(head)];
  while (was.otherwise === is.otherwise && isShared(left.at(-tail - 1), right.at(-tail - 1)))
    tail++;
  const parting = [left, right].flatMap((cases) => cases.slice(0, cases.length - tail));
  const goal = all(
    was.otherwise === is.otherwise ? any(...parting.map(({ when }) => when)) : all(),
    changes({ ...was, cases: left }, { ...is, cases: right }),
    ...was.cases.slice(0, head).map(({ when }) => not(when)),
  );
  return [{ goal }];
}

/** A repository's rules may use any name that the site has defined by then. */
function nameLeads(
  one: SiteLogic,
  other: SiteLogic,
  simplify: (formula: Formula) => Formula,
): Lead[] {
  return one.handovers.flatMap(({ reached, names }, index) =>
    [...names].flatMap(([name, was]): Lead[] => {
      const handover = other.handovers[index];
      const is = handover?.names.get(name);
      // Rules that use a name that has gone do not compile, wherever the request would go.
      if (!handover || !is) return handover ? [{ goal: one.allows, name }] : [];
      const isSame = (part: 'holds' | 'exists'): boolean =>
        simplify(was[part]) === simplify(is[part]);
      if (isSame('holds') && isSame('exists')) return [];
      const change = any(differ(was.holds, is.holds), not(is.exists));
      const goal = simplify(all(change, was.exists, reached, handover.reached));
      return goal === NEVER ? [] : [{ goal, name }];
    }),
  );
}

/** Rules with which a repository could bring a difference to light, simplest first. */
function ownRules(name?: string): string[] {
  const bodies = name
    ? [`${ALLOW} ${name}\n${DENY}`, `${ALLOW} !${name}\n${DENY}`]
    : ['', ALLOW, DENY, 'default allow', 'default deny'];
  return [...bodies, ...bodies.map((body) => `${WRITE}\n${body}`.trim())];
}

/** Undefined for rules that do not compile. */
function compiler(site: Tree): (own: string) => Rules | undefined {
  const compiled = new Map<string, Rules | undefined>();
  return (own) => {
    if (!compiled.has(own))
      compiled.set(
        own,
        collecting([], () => compileSite(site, new Map([[MAIN_RULES, own]]))),
      );
    return compiled.get(own);
  };
}

function verdictOf(rules: Rules | undefined, request: Facts): Effect | undefined {
  const isAllowed = (facts: Facts): boolean => rules?.decide(facts).effect === 'allow';
  return rules && collecting([], () => (questionsFor(request).every(isAllowed) ? 'allow' : 'deny'));
}
