// Finds each way round the rules that gives someone more than their own lines do.

import type { Action, ActionName } from './action';
import { alike } from './alike';
import { caseOf, confirmed, type Found } from './cases';
import { chainFrom, formulasOfChains } from './chains';
import type { Case } from './claim';
import { deedWords, detourIn, DETOURS, howWords, type Detour } from './detours';
import { finding, topOf, type Finding, type LintCheck, type Place } from './finding';
import { BRANCHES, TAGS } from './git-names';
import { cached, count, groupBy, unique } from './lists';
import { all, any, holds, is, not, substitute, TRUE, type Formula } from './logic/formula';
import { CannotBeWorkedOut, either } from './logic/language';
import { canHold, searchWithNoWay } from './logic/search';
import { valueOf, type Open, type Values } from './logic/variable';
import { anyone, personWords } from './people';
import type { Person, Question, Repository, Scene, Verdict } from './question';
import { Way, waysTo } from './routes';
import { newRepository, openAction, sceneOf } from './scenes';
import type { Route, Site } from './site';

export interface Chain {
  detour: Detour;
  /** It is allowed. */
  found: Case;
  /** The verdict on the plain request. */
  refusal: Verdict;
}

/** What a kind of server says of a chain. */
export interface Advice {
  /** Where to mend it. */
  place: Place;
  cure: string;
  /** By default, the detour's own. */
  check?: LintCheck;
}

/** Gives no advice on a chain that is meant. */
export type Adviser = (chain: Chain) => Advice | undefined;

/** Of several gains by one chain, the first of these is shown. */
const GRAVEST: ActionName[] = [
  'read',
  'force-push',
  'change-file',
  'fast-forward',
  'delete',
  'create',
  'remove-repository',
];

/** A server may have a finding of its own for these, which then gets the chain as its example. */
const TOLD_ALREADY: LintCheck[] = ['shared-key', 'open-sudo', 'open-as'];

/**
 * The findings, after one for each way round the rules, worst first. `people` should leave out those
 * who may change the rules, as they need no way round. Throws Disagreement.
 */
export async function withChains(
  findings: Finding[],
  site: Site,
  people: Person[],
  advise: Adviser,
  mainRules: string,
): Promise<Finding[]> {
  const obstacles = new Set<string>();
  const advised = [...site.repositories, newRepository(site)]
    .flatMap((repository) => chainsIn(site, people, repository, obstacles))
    .sort(worstFirst)
    .flatMap((chain) => {
      const advice = advise(chain);
      return advice ? { ...chain, check: chain.detour, ...advice } : [];
    });

  const [own, others]: [Finding[], Finding[]] = [[], [...findings]];
  for (const same of groupBy(advised, ({ check, place, cure }) =>
    JSON.stringify([check, place, cure]),
  )) {
    const [{ check, place, cure, detour, found: chain }] = same;
    const { person, repository, action } = chain.question;
    const told = TOLD_ALREADY.includes(check) ? others.filter((one) => one.check === check) : [];
    const host = told.find(({ example }) => example?.user === person.name) ?? told[0];
    if (host) others[others.indexOf(host)] = { chain, ...host };
    else {
      const accounts = unique(same.flatMap(({ found }) => found.people)).filter(
        ({ isNew }) => !isNew,
      );
      const more =
        accounts.length > 1
          ? ` (${count(accounts.length, 'person', 'people')} can do such things)`
          : '';
      const message = `the rules do not let ${personWords(person)} ${deedWords(action, repository)}, but it can be done ${howWords(detour, chain)}${more}; ${cure}`;
      const example = { ...(!person.isNew && { user: person.name }), repository: repository.name };
      own.push(finding(place, check, message, { cause: cure, example, chain }));
    }
  }
  const notes = [...obstacles].map((why) =>
    finding(
      topOf(mainRules),
      'not-checked',
      `some ways round the rules cannot be worked out: ${why}`,
    ),
  );
  const all = [...own, ...others, ...notes];
  await confirmed(
    site,
    all.flatMap(({ chain }) => chain ?? []),
  );
  return all;
}

/** People who exist come before newcomers, and repositories that exist before new ones. */
function worstFirst(one: Chain, other: Chain): number {
  const [own, others] = [one, other].map(({ detour, found: { question } }) => [
    Object.keys(DETOURS).indexOf(detour),
    Number(question.person.isNew ?? false),
    GRAVEST.indexOf(question.action.name),
    Number(question.repository.isNew ?? false),
  ]) as [number[], number[]];
  return own.map((rank, at) => rank - (others[at] as number)).find(Boolean) ?? 0;
}

/** For each class of people, the gravest gain by each detour. */
function chainsIn(
  site: Site,
  people: Person[],
  repository: Open<Repository>,
  obstacles: Set<string>,
): Chain[] {
  const listed: ActionName[] = site
    .actionsIn(repository)
    .map((name) => (name === 'edit-file' ? 'change-file' : name));
  const actions = GRAVEST.filter(
    (name) => listed.includes(name) || (name === 'remove-repository' && repository.creator),
  ).map((name) => openAction(site, name));
  const waysIn = (scene: Open<Scene>): Way[] =>
    actions.flatMap((action) => waysTo(site, { ...scene, action }, { reach: 'chains' }));

  const general = sceneOf(site, anyone(site), repository);
  const formulas = [
    general.when,
    ...waysIn(general.scene).map(({ allowed }) => allowed),
    ...formulasOfChains(site, general.scene, waysIn),
  ];
  return alike(site, people, formulas).flatMap((same) => {
    const { scene, when } = sceneOf(site, same[0], repository);
    const chains = new Map<Detour, Chain>();
    for (const action of actions) {
      try {
        for (const chain of gains(
          site,
          { ...scene, action },
          all(when, isOfHistory(action)),
          chains,
        ))
          cached(chains, chain.detour, () => ({
            ...chain,
            found: { ...chain.found, people: same },
          }));
      } catch (error) {
        if (!(error instanceof CannotBeWorkedOut)) throw error;
        obstacles.add(error.why);
      }
    }
    return [...chains.values()];
  });
}

/** Other refs hold no one's work, and a copy does not bring them. */
const isOfHistory = (action: Open<Action>): Formula =>
  'ref' in action && action.ref ? is(action.ref, either(BRANCHES, TAGS)) : TRUE;

const refusals = new WeakMap<Formula, Map<Formula, Values | undefined>>();

/** The detours that reach the effect where no plain way does, but for those that are `known`. */
function* gains(
  site: Site,
  question: Open<Question>,
  within: Formula,
  known: Map<Detour, Chain>,
): Generator<Chain> {
  const { person, repository } = question;
  const waysIn = (scene: Open<Scene>): Way[] =>
    waysTo(site, { ...question, ...scene }, { reach: 'chains' });
  const ways = waysIn({ person, repository }).map((way) => ({
    way,
    detour: detourIn(question, way.route.steps),
  }));
  const plain = ways.flatMap(({ way, detour }) => {
    // What the lines for the name itself would give.
    const unaliased = (): Route => ({
      ...way.route,
      steps: way.route.steps.map((step) => ({ ...step, repository })),
    });
    return !detour ? way : detour === 'alias' ? new Way(site, unaliased()) : [];
  });
  const plainly = any(...plain.map(({ allowed }) => allowed));
  if (plain.length === 0 || plainly === TRUE) return;

  function chainOf(found: Found, detour: Detour): Chain {
    const shown = caseOf(site, question, found);
    const refused = plain.filter(({ when }) => holds(when, found.values)).slice(0, 1);
    const { verdict: refusal } = caseOf(site, question, { ...found, ways: refused });
    return {
      detour: shown.steps.some(({ login }) => login.as) ? 'open-as' : detour,
      found: shown,
      refusal,
    };
  }
  const withNoPlainWay = (goal: Formula): Values | undefined =>
    cached(
      cached(refusals, plainly, () => new Map<Formula, Values | undefined>()),
      goal,
      () => searchWithNoWay(goal, plainly),
    );

  // What else can be done under an alias is found for the repository that it stands for.
  const isAlias = ways.every(({ detour }) => detour);
  for (const { way, detour } of ways) {
    if (!detour || known.has(detour) || (isAlias && detour !== 'alias')) continue;
    const values = withNoPlainWay(all(within, way.allowed));
    if (values) yield chainOf({ ways: [way], values }, detour);
  }
  if (isAlias || known.has('self-grant')) return;
  // A chain of changes must lead to something that no way gives at once.
  const atOnce = any(...ways.map(({ way }) => way.allowed));
  const usually = substitute(atOnce, (one) => (one.isChoice ? valueOf(one, new Map()) : undefined));
  const found = chainFrom(site, { person, repository }, all(within, not(usually)), waysIn);
  const given =
    found && substitute(atOnce, (one) => (one.isChoice ? undefined : valueOf(one, found.values)));
  if (given && !canHold(given)) yield chainOf(found, 'self-grant');
}
