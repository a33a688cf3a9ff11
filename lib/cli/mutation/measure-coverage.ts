import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { count } from '../../model/lists';
import { unreachable } from '../../model/unreachable';
import { percent } from '../output';
import type { Recording, ScenarioPool } from '../scenario-pool/pool';
import { coveragePage, type Covered } from './coverage-page';

export interface Coverage {
  /** Of the rules that can be reached, the percentage that decided what a step examined. */
  coverage: number;
  rules: Covered[];
  summary: string[];
}

/** Also writes the annotated rules to `html`. */
export function measureCoverage(
  pool: ScenarioPool,
  recordings: Recording[],
  html: string,
): Coverage {
  const { site, mutator, decode } = pool.rules;
  const rules = mutator
    .rules(site)
    .map((rule): Covered => ({ ...rule, scenarios: [], unreachable: false }));
  const byPlace = new Map(rules.map((rule) => [`${rule.file}:${rule.line}`, rule]));
  for (const { name, location, examined } of recordings) {
    for (const place of examined) byPlace.get(place)?.scenarios.push({ name, location });
  }
  const idle = rules.filter(({ scenarios }) => scenarios.length === 0);
  const dead = unreachable(site, idle);
  for (const rule of dead) rule.unreachable = true;

  const [covered, reachable] = [rules.length - idle.length, rules.length - dead.length];
  const coverage = percent(covered, reachable);
  const total = `${covered} of ${count(reachable, 'rule')} decided something in the features of the ${pool.plan.policy} policy: ${coverage}%.`;
  const aside = ` That leaves out ${count(dead.length, 'unreachable rule')}.`;
  const summary = dead.length > 0 ? total + aside : total;
  const textOf = (file: string): string => decode(site.files.get(file) ?? '');
  mkdirSync(dirname(html), { recursive: true });
  writeFileSync(html, coveragePage(summary, textOf, rules));
  return { coverage, rules, summary: [summary, `Annotated rules: ${html}`] };
}

export function describeRule({ file, line, text, scenarios, unreachable }: Covered): string {
  const places = scenarios.map(({ location }) => location);
  if (places.length > 2) places.splice(2, Infinity, '...');
  const never = unreachable ? 'unreachable: no request gets this far' : 'NEVER decided';
  const where = places.length > 0 && `${count(scenarios.length, 'scenario')}: ${places.join(', ')}`;
  return `${file}:${line}  ${text}\n    ${where || never}`;
}
