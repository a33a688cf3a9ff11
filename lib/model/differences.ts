// The one search for requests on which two versions of a site differ, with everything left open at
// once. If it finds none, and all could be compared, the two are proved the same.

import type { Action } from './action';
import { caseOf, confirmed } from './cases';
import { NO_REPOSITORY } from './cells';
import { decides, decisionOf } from './checks';
import type { Case } from './claim';
import { cached, groupBy, unique } from './lists';
import { all, any, differ, FALSE, holds, not } from './logic/formula';
import { canHold, search, searchWithNoWay } from './logic/search';
import { isVariable, settle, type Open, type Values } from './logic/variable';
import { unless, type Beyond } from './patterns';
import type { Supposed } from './places';
import type { Repository, Scene } from './question';
import { Way } from './routes';
import { actionsFor, inBoth, scenePairs, waysFor, type Both, type ScenePair } from './scene-pairs';
import { openAction } from './scenes';
import type { Choice } from './scope';
import type { Site } from './site';

/** A request, or a few, that one version allows and the other does not. */
export interface Witness {
  /** Its `people` are all of whom the same goes. */
  before: Case;
  after: Case;
  supposed: Supposed;
}

export interface Differences {
  /** One for each pair of deciding rules, and one more for each class of people who have changed. */
  witnesses: Witness[];
  /** A sentence for each change that could not be compared. */
  uncompared: string[];
  /** The names of the repositories in which they may differ. It holds undefined for new ones. */
  touched: Set<string | undefined>;
}

/** Open the newer site with the older's repositories. Throws Disagreement. */
export async function differences(
  older: Site,
  newer: Site,
  choice: Choice = {},
  most = Infinity,
): Promise<Differences> {
  const { uncompared, ownRules = [] } = newer.unread(older);
  const [beyond, touched] = [new Set(uncompared), new Set<string | undefined>()];
  const found = new Map<string, Witness>();
  searching: for (const pair of scenePairs([older, newer], ownRules, choice))
    for (const contest of contestsIn([older, newer], pair, beyond)) {
      const witnesses = unless(beyond, () => witnessesOf([older, newer], pair, contest));
      if (witnesses?.length !== 0) touched.add(pair.name);
      for (const one of witnesses ?? []) cached(found, `${causeOf(one)} ${pair.whose}`, () => one);
      if (found.size >= most) break searching;
    }
  const witnesses = [...found.values()].slice(0, most);
  const [before, after] = [witnesses.map((one) => one.before), witnesses.map((one) => one.after)];
  await Promise.all([confirmed(older, before), confirmed(newer, after)]);
  return { witnesses, uncompared: [...beyond], touched };
}

/** It stops at the first witness. With none, `uncompared` is complete. */
export const firstDifference = (older: Site, newer: Site): Promise<Differences> =>
  differences(older, newer, {}, 1);

export const areProvedSame = ({ witnesses, uncompared }: Differences): boolean =>
  witnesses.length + uncompared.length === 0;

/** The same for two changes in one direction, between the same two rules. */
const causeOf = ({ before, after }: Witness): string =>
  [after.verdict.allowed, before.verdict.decidedBy, after.verdict.decidedBy].join('\n');

/** One route to one action, as each version has it. A version may lack it. */
interface Contest {
  action: Open<Action>;
  ways: Both<Way | undefined>;
  /** All the ways to the action. */
  every: Both<Way[]>;
}

/** Routes that are the same in both versions, with the same formulas, are left out. */
function* contestsIn(sites: Both<Site>, pair: ScenePair, beyond: Beyond): Generator<Contest> {
  for (const name of actionsFor(sites, pair)) {
    const action = openAction(sites[1], name);
    const every = inBoth(sites, (site, at) => waysFor(site, pair.scenes[at], action));
    const keyed = inBoth(every, byRoute);
    for (const key of unique(keyed.flatMap((one) => [...one.keys()]))) {
      const ways = inBoth(keyed, (one) => one.get(key));
      noteDoubts(ways, pair, beyond);
      if (ways[0]?.allowed !== ways[1]?.allowed) yield { action, ways, every };
    }
  }
}

/** Each by what it sends, and a number to tell it from others that send the same. */
function byRoute(ways: Way[]): Map<string, Way> {
  const keyOf = ({ route }: Way): string =>
    JSON.stringify(
      route.steps.map(({ person, repository, login, request }) => [
        [person.name, repository.name, request],
        { ...login, as: login.as?.name },
      ]),
      (_, value: unknown) => (isVariable(value) ? value.id : value),
    );
  return new Map(
    groupBy(ways, keyOf).flatMap((same) =>
      same.map((way, at): [string, Way] => [keyOf(way) + at, way]),
    ),
  );
}

/** Where a hook or a program has a say in one version and not in the other, they cannot be compared. */
function noteDoubts(ways: Both<Way | undefined>, { when }: ScenePair, beyond: Beyond): void {
  const checks = inBoth(ways, (way) => way?.checks.flat() ?? []);
  for (const doubt of unique(checks.flat(2).flatMap(({ verdict }) => verdict?.doubt ?? []))) {
    const hasSay = inBoth(checks, (some) =>
      any(
        ...some.flatMap((check) =>
          check.flatMap((line) => (line.verdict?.doubt === doubt ? decides(check, line) : [])),
        ),
      ),
    );
    const allowed = ways.map((way) => way?.allowed ?? FALSE);
    if (unless(beyond, () => canHold(all(when, ...allowed, differ(...hasSay)))))
      beyond.add(`The two versions leave different requests to ${doubt}.`);
  }
}

/** One for each pair of deciding rules. Throws CannotBeWorkedOut. */
function witnessesOf(sites: Both<Site>, pair: ScenePair, contest: Contest): Witness[] {
  const [older, newer] = contest.ways;
  if (older && newer) return whereTheyDiffer(sites, pair, contest.action, [older, newer]);

  // The version that lacks the route may refuse its request, or may have no other way to the effect.
  const [has, lacks] = older ? [0, 1] : [1, 0];
  const [way, scene] = [(older ?? newer) as Way, pair.scenes[lacks]];
  const others = contest.every[lacks] as Way[];
  const anyOther = any(...others.map(({ allowed }) => allowed));
  const values = searchWithNoWay(all(pair.when, way.allowed), anyOther);
  if (values) {
    const [plainest] = others.filter(({ when }) => holds(when, values));
    const ways = inBoth(sites, (_, at) => (at === has ? way : plainest));
    return [witnessOf(sites, pair, contest.action, ways, values)];
  }
  const [step, ...more] = way.route.steps;
  if (!scene || !step || more.length > 0 || step.repository !== pair.scenes[has]?.repository)
    return [];
  const same = new Way(sites[lacks] as Site, {
    ...way.route,
    steps: [{ ...step, repository: scene.repository }],
  });
  return whereTheyDiffer(sites, pair, contest.action, older ? [way, same] : [same, way]);
}

function whereTheyDiffer(
  sites: Both<Site>,
  pair: ScenePair,
  action: Open<Action>,
  ways: Both<Way>,
): Witness[] {
  const found: Witness[] = [];
  let goal = all(pair.when, differ(ways[0].allowed, ways[1].allowed));
  for (let values = search(goal); values; values = search(goal)) {
    const at = values;
    const taken = inBoth(ways, (way) => (holds(way.when, at) ? way : undefined));
    found.push(witnessOf(sites, pair, action, taken, values));
    const causes = ways.map((way, side) =>
      taken[side] ? all(way.when, decisionOf(way.checks.flat(), at).when) : not(way.when),
    );
    const allowed = holds(ways[1].allowed, at) ? ways[1].allowed : not(ways[1].allowed);
    goal = all(goal, not(all(...causes, allowed)));
  }
  return found;
}

function witnessOf(
  sites: Both<Site>,
  { scenes, people, standing }: ScenePair,
  action: Open<Action>,
  ways: Both<Way | undefined>,
  values: Values,
): Witness {
  const [before, after] = inBoth(sites, (site, at): Case => {
    const [scene, way] = [scenes[at], ways[at]];
    const question = { ...(scene ?? (scenes[1 - at] as Open<Scene>)), action };
    const found = caseOf(site, question, { ways: way ? [way] : [], values }, people);
    return scene ? found : { ...found, verdict: NO_REPOSITORY };
  });
  const { roles, settings, supposedRules, rules } = after.question.repository;
  const usual = settle<Repository>(standing, values);
  const changed = (now: Record<string, string[]> = {}, was: typeof now = {}): typeof now =>
    Object.fromEntries(
      Object.entries(now).filter(([key, list]) => list.join() !== (was[key] ?? []).join()),
    );
  return {
    before,
    after,
    supposed: {
      roles: changed(roles, usual.roles),
      settings: changed(settings, usual.settings),
      supposedRules,
      rules: rules === usual.rules ? undefined : rules,
    },
  };
}
