// Results in a few words.
import { count, groupBy, inWords, some, unique } from '../../lib/model/lists';
import { READ_ONLY } from '../errors';
import {
  hasFailed,
  placedIn,
  scenariosIn,
  titleOf,
  type Placed,
  type Results,
  type Scenario,
} from './results';

/** Each with its word in a tally. `review` is a doubt that the server bore out. */
const TONES = { proved: 'proved', failed: 'failed', review: 'to look at', untried: 'not tried' };
export type Tone = keyof typeof TONES;

export function verdictOn({ site, features, problems, leftOut = [] }: Results): {
  tone: Tone;
  headline: string;
} {
  const scenarios = scenariosIn(features);
  const has = (state: Scenario['state']): boolean => scenarios.some((one) => one.state === state);
  if (has('wrong')) return { tone: 'failed', headline: 'The policy does not hold' };
  if (has('broken') || problems.length > 0)
    return { tone: 'failed', headline: 'The policy could not be proved' };
  if (!has('proved')) return { tone: 'untried', headline: 'Nothing was tested' };
  const doubts = scenarios.filter(isDoubt).length;
  const rider = doubts > 0 ? `, with ${count(doubts, 'thing')} to look at` : '';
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
    const size = tones.filter((one) => one === tone).length;
    return size > 0 ? `${size} ${words}` : [];
  });
  return parts.join(', ') || 'no scenarios';
}

/** One reason why something was not tried, and all that it cost. */
interface Gap {
  words: string;
  /** `placed` is absent for a feature that was not read. */
  places: { uri: string; line?: number; title: string; placed?: Placed }[];
  /** The terminal lists its places too. */
  isNamed?: boolean;
}

export function gapsIn({ features, leftOut = [] }: Results): Gap[] {
  const all = placedIn(features);
  const place = (placed: Placed): Gap['places'][0] => ({
    uri: placed.feature.uri,
    line: placed.scenario.line,
    title: placed.scenario.name,
    placed,
  });
  const quoted = (titles: string[]): string => some(unique(titles).map((title) => `"${title}"`));
  const skipped = all.filter(({ scenario }) => scenario.reason);
  const unselected = all.filter(({ scenario }) => scenario.state === 'unselected');
  const cutOff = all
    .filter(({ scenario }) => hasFailed(scenario))
    .flatMap((placed) =>
      placed.scenario.steps
        .filter(({ status, isSetUp }) => status === 'skipped' && !isSetUp)
        .map(({ text, line }) => ({ ...place(placed), title: text, line })),
    );
  const gaps: Gap[] = [
    ...groupBy(skipped, ({ scenario }) => scenario.reason).map((same) => ({
      words: `Skipped ${same.length}: ${same[0].scenario.reason}.`,
      places: same.map(place),
      isNamed: same[0].scenario.reason === READ_ONLY,
    })),
    {
      words: `Left out ${unselected.length}: not selected by this run's lines, names, tags or shard, in ${quoted(unselected.map(({ feature }) => titleOf(feature)))}.`,
      places: unselected.map(place),
    },
    {
      words: `Left out ${count(leftOut.length, 'feature')} that this run did not read: ${quoted(leftOut.map(({ title }) => title))}.`,
      places: leftOut,
    },
    {
      words: `Cut off ${count(cutOff.length, 'step')}: a scenario stops at its first failure.`,
      places: cutOff,
    },
  ];
  return gaps.filter(({ places }) => places.length > 0);
}

export const untried = (results: Results): string[] => gapsIn(results).map(({ words }) => words);

/** The doors that were not tried, and what a sandbox left out or assumed. */
export function caveats(results: Results): string[] {
  const { unchecked, warnings = [] } = results.site;
  const skipped = untried(results);
  // A missing door is named once, with the scenarios that it cost.
  const isNamed = (note: string): boolean => skipped.some((line) => line.endsWith(`: ${note}`));
  return [...unchecked.filter((note) => !isNamed(note)), ...warnings];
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
