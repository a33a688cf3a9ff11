// Results in a few words.
import { groupBy, inWords, unique } from '../../lib/model/lists';
import { hasFailed, scenariosIn, titleOf, type Results, type Scenario } from './results';

/** Each with its word in a tally. `review` is a doubt that the server bore out. */
const TONES = { proved: 'proved', failed: 'failed', review: 'to look at', untried: 'not tried' };
export type Tone = keyof typeof TONES;
const MOST_NAMED = 8;

export interface Conclusion {
  tone: Tone;
  headline: string;
}

export const plural = (count: number, noun: string, nouns = `${noun}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? noun : nouns}`;

/** The first few, and how many more there are. */
export const some = (items: string[], most = MOST_NAMED): string =>
  inWords(
    items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items,
  );

export function verdictOn({ site, features, problems, leftOut = [] }: Results): Conclusion {
  const scenarios = scenariosIn(features);
  const has = (state: Scenario['state']): boolean => scenarios.some((one) => one.state === state);
  if (has('wrong')) return { tone: 'failed', headline: 'The policy does not hold' };
  if (has('broken') || problems.length > 0)
    return { tone: 'failed', headline: 'The policy could not be proved' };
  if (!has('proved')) return { tone: 'untried', headline: 'Nothing was tested' };
  const doubts = scenarios.filter(isDoubt).length;
  const rider = doubts > 0 ? `, with ${plural(doubts, 'thing')} to look at` : '';
  return has('skipped') || has('unselected') || leftOut.length > 0 || site.isReadOnly
    ? { tone: 'untried', headline: `The policy holds as far as it was tried${rider}` }
    : { tone: doubts > 0 ? 'review' : 'proved', headline: `The policy holds${rider}` };
}

export const isDoubt = ({ state, isReview }: Scenario): boolean =>
  state === 'proved' && isReview === true;

export function toneOf(scenarios: Scenario[]): Tone {
  if (scenarios.some(hasFailed)) return 'failed';
  if (scenarios.length === 0 || scenarios.some(({ state }) => state !== 'proved')) return 'untried';
  return scenarios.some(isDoubt) ? 'review' : 'proved';
}

/** Such as `7 proved, 1 failed, 2 not tried`. */
export function tally(scenarios: Scenario[]): string {
  const tones = scenarios.map((scenario) => toneOf([scenario]));
  const parts = Object.entries(TONES).flatMap(([tone, words]) => {
    const count = tones.filter((one) => one === tone).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  return parts.join(', ') || 'no scenarios';
}

/** A sentence for each reason why scenarios were not tried. */
export function untried({ features, leftOut = [] }: Results): string[] {
  const scenarios = scenariosIn(features);
  const skipped = scenarios.filter(({ reason }) => reason);
  const isUnselected = ({ state }: Scenario): boolean => state === 'unselected';
  const unselected = scenarios.filter(isUnselected).length;
  const whose = features.filter((one) => scenariosIn([one]).some(isUnselected)).map(titleOf);
  const quoted = (titles: string[]): string => some(unique(titles).map((title) => `"${title}"`));
  return [
    ...groupBy(skipped, ({ reason }) => reason).map(
      (all) => `Skipped ${all.length}: ${all[0].reason}.`,
    ),
    unselected > 0 &&
      `Left out ${unselected}: not selected by this run's lines, names, tags or shard, in ${quoted(whose)}.`,
    leftOut.length > 0 &&
      `Left out ${plural(leftOut.length, 'feature')} that this run did not read: ${quoted(leftOut.map(({ title }) => title))}.`,
  ].filter((line) => line !== false);
}

export function notChecked(results: Results): string[] {
  const { unchecked, warnings = [] } = results.site;
  const skipped = untried(results);
  // A missing door is named once, with the scenarios that it cost.
  const isNamed = (note: string): boolean => skipped.some((line) => line.endsWith(`: ${note}`));
  return [...skipped, ...unchecked.filter((note) => !isNamed(note)), ...warnings];
}

/** What the page and the summary say of the run. */
export function particulars({ site, features, began }: Results): [label: string, value: string][] {
  const policies = unique(features.map(({ policy }) => policy));
  return [
    ['Site', site.name],
    [policies.length > 1 ? 'Policies' : 'Policy', inWords(policies)],
    ['Rules', site.rules],
    ['Tested on', site.server],
    ['When', `${began.slice(0, 16).replace('T', ' ')} UTC`],
  ];
}
