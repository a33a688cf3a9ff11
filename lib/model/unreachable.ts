// Finds the rules that decide no request.

import { allowedBy, decides } from './checks';
import type { Case } from './claim';
import { all, TRUE, type Formula } from './logic/formula';
import { orNone } from './logic/language';
import { canHold } from './logic/search';
import type { RuleLine } from './mutant';
import { anyone, nameVariable, withServerGroups } from './people';
import { ALL_OPEN } from './places';
import { THE_PUBLIC } from './question';
import type { Way } from './routes';
import { actionsFor, waysFor } from './scene-pairs';
import { isFree, newRepository, openAction } from './scenes';
import type { Line, Site } from './site';

const placeOf = ({ place, verdict }: Line): string | undefined => verdict?.decidedBy ?? place;

/** The places of the rules that decide a case: the one that refuses it, or all that let it through. */
export function placesDeciding(site: Site, { steps, verdict }: Case): string[] {
  if (!verdict.allowed) return [verdict.decidedBy];
  const lines = steps
    .flatMap((step) => site.checks(step))
    .flatMap((check) => check.find(({ when }) => when === TRUE) ?? []);
  return lines.flatMap((line) => placeOf(line) ?? []);
}

/** Those of the rules that are proved to decide nothing, for anyone, in any repository, whatever is open. */
export function unreachable<T extends RuleLine>(site: Site, rules: T[]): T[] {
  const left = new Map(
    rules.flatMap((rule) => (rule.isOpaque ? [] : [[`${rule.file}:${rule.line}`, rule]])),
  );
  for (const { when, way } of everyWay(site)) {
    if (left.size === 0) break;
    const checks = way.checks.flat();
    for (const [at, check] of checks.entries())
      for (const line of check) {
        const place = placeOf(line) ?? '';
        const goal = (): Formula =>
          all(when, way.when, allowedBy(checks.slice(0, at)), decides(check, line));
        if (left.has(place) && orNone(() => canHold(goal())) !== false) left.delete(place);
      }
  }
  return [...left.values()];
}

function* everyWay(site: Site): Generator<{ when: Formula; way: Way }> {
  const people = [
    THE_PUBLIC,
    anyone(site),
    withServerGroups(site, { name: nameVariable(site), groups: [] }),
  ];
  for (const plain of [...site.repositories, newRepository(site)]) {
    const repository = site.opened(plain, ALL_OPEN);
    for (const name of actionsFor([site, site], {
      name: plain.isNew ? undefined : (plain.name as string),
    }))
      for (const person of people) {
        const scene = { person, repository };
        const when = isFree(site, scene);
        for (const way of waysFor(site, scene, openAction(site, name))) yield { when, way };
      }
  }
}
