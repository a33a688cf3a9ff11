// Results in a few words.
import { hasFailed, scenariosIn, type Feature, type Results, type Scenario } from './results';

export interface Verdict {
  tone: 'proved' | 'failed' | 'untried';
  headline: string;
}

export const plural = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export function verdictOn({ features, problems }: Results): Verdict {
  const scenarios = scenariosIn(features);
  const has = (state: Scenario['state']): boolean => scenarios.some((one) => one.state === state);
  if (has('wrong')) return { tone: 'failed', headline: 'The policy does not hold' };
  if (has('broken') || problems.length > 0)
    return { tone: 'failed', headline: 'The policy could not be proved' };
  if (!has('proved')) return { tone: 'untried', headline: 'Nothing was tested' };
  return has('skipped') || has('unselected')
    ? { tone: 'untried', headline: 'The policy holds as far as it was tried' }
    : { tone: 'proved', headline: 'The policy holds' };
}

export function toneOf(scenarios: Scenario[]): Verdict['tone'] {
  if (scenarios.some(hasFailed)) return 'failed';
  return scenarios.length > 0 && scenarios.every(({ state }) => state === 'proved')
    ? 'proved'
    : 'untried';
}

/** Such as `7 proved, 1 failed, 2 not tried`. */
export function tally(scenarios: Scenario[]): string {
  const tones = scenarios.map((scenario) => toneOf([scenario]));
  const parts = Object.entries({
    proved: 'proved',
    failed: 'failed',
    untried: 'not tried',
  }).flatMap(([tone, words]) => {
    const count = tones.filter((one) => one === tone).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  return parts.join(', ') || 'no scenarios';
}

/** A sentence for each reason why scenarios were not tried. */
export function untried(features: Feature[]): string[] {
  const counts = new Map<string, number>();
  const scenarios = scenariosIn(features);
  for (const { reason } of scenarios) if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const unselected = scenarios.filter(({ state }) => state === 'unselected').length;
  return [
    ...[...counts].map(([reason, count]) => `Skipped ${count}: ${reason}.`),
    ...(unselected > 0
      ? [`Left out ${unselected}: not selected by this run's lines, names, tags or shard.`]
      : []),
  ];
}

export function notChecked({ site, features }: Results): string[] {
  const skipped = untried(features);
  // A missing door is named once, with the scenarios that it cost.
  const isNamed = (note: string): boolean => skipped.some((line) => line.endsWith(`: ${note}`));
  return [...skipped, ...site.unchecked.filter((note) => !isNamed(note))];
}

const when = ({ began }: Results): string => `${began.slice(0, 16).replace('T', ' ')} UTC`;

/** What the page and the summary say of the run. */
export function particulars(results: Results): [label: string, value: string][] {
  const { name, server, rules } = results.site;
  const policies = new Set(results.features.map(({ policy }) => policy));
  return [
    ['Site', name],
    ['Policy', [...policies].join(', ')],
    ['Rules', rules],
    ['Tested on', server],
    ['When', when(results)],
  ];
}
