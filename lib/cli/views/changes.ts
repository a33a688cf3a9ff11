// A difference as lines of + and -, with a one-line total. Gains come first, and what is so for people
// and repositories that exist comes before what is only supposed.

import { actionWords, placeWords, ruleWords, supposedWords } from '../../model/action-words';
import type { Right } from '../../model/cells';
import { isProvedSame, type Difference } from '../../model/compare';
import type { AccessChange, Turn } from '../../model/compare-changes';
import type { KeyChange } from '../../model/compare-keys';
import { count, groupBy, inWords, some, unique } from '../../model/lists';
import type { Person } from '../../model/question';
import { keyOfIndexes, MOST_IN_FULL, peopleNamer } from '../../model/set-words';
import type { Comparison } from '../versions';
import { hanging, markdownList, markdownTable, markdownText, wrap } from './formats';
import { keyWords } from './keys';

interface Line {
  isGain: boolean;
  who: string;
  what: string;
  where: string;
  before: string;
  after: string;
}

const MOST_RULES = 3;
/** For what is only supposed. */
const MOST_PLACES = 1;

/** Changes that share a line. The first is the one that its words are taken from. */
type Fold = [AccessChange, ...AccessChange[]];

const membersOf = (changes: AccessChange[]): number[] =>
  unique(changes.flatMap((change) => change.people())).sort((a, b) => a - b);

/** The rule that gives the most of what is gained, or that gave what is lost. */
const causeOf = ({ isGain, turns }: AccessChange): string => {
  const rules = turns.map((turn) => (isGain ? turn.after : turn.before));
  return (rules.find((one) => !one.isIndirect) ?? (rules[0] as Right)).decidedBy;
};

/** Such as `delete all tags; indirectly force-push all branches`. */
function whatOf({ isGain, turns }: AccessChange): string {
  const howOf = ({ before, after }: Turn): string => {
    if (isGain) return after.isIndirect ? 'indirectly ' : '';
    if (after.allowed) return 'directly ';
    return before.isIndirect ? 'indirectly ' : '';
  };
  return groupBy(turns, howOf)
    .sort(([a], [b]) => howOf(a).length - howOf(b).length)
    .map((same) => howOf(same[0]) + actionWords(same.map(({ column }) => column)))
    .join('; ');
}

/** Folds the people who gain the same in a place, and then the places. */
function exactFolds(changes: AccessChange[]): Fold[] {
  const sortOf = (one: AccessChange): string => [one.isGain, !one.isByKey, whatOf(one)].join();
  const inEach = groupBy(changes, ({ place }) => place).flatMap((some) => groupBy(some, sortOf));
  return groupBy(inEach, (same) => sortOf(same[0]) + keyOfIndexes(membersOf(same))).map(
    (all) => all.flat() as Fold,
  );
}

/** With `inFull`, what is supposed is listed like all else. Otherwise it has one line for each cause. */
function linesOf({ people, changes }: Difference, inFull: boolean): Line[] {
  const name = peopleNamer(people, inFull ? MOST_IN_FULL : undefined);
  const isReal = ({ place, supposed, people: own }: AccessChange): boolean =>
    !place.kind && !supposed && own().some((at) => !people[at]?.isNew);
  const isAboutReal = (all: AccessChange[]): boolean =>
    membersOf(all).some((at) => !people[at]?.isNew);

  function lineOf(all: Fold, isExact: boolean): Line {
    const [first] = all;
    const turns = all.flatMap((change) => change.turns);
    const rules = (side: 'before' | 'after'): string =>
      some(rulesOf(turns.map((turn) => turn[side])), inFull ? Infinity : MOST_RULES);
    const where = unique(all.map(whereOf));
    const isUniform = isExact || exactFolds(all).length === 1;
    const shown = isUniform ? all : (exactFolds(all)[0] as Fold);
    const others = where.length - unique(shown.map(whereOf)).length;
    const places = unique(shown.map(whereOf));
    return {
      isGain: first.isGain,
      who: name(membersOf(shown)) + (first.isByKey ? ', with a new key,' : ''),
      what: whatOf(first),
      where:
        some(places, inFull ? Infinity : isExact ? undefined : MOST_PLACES) +
        (others > 0 ? `; and more by this rule in ${count(others, 'other place')}` : ''),
      before: rules('before'),
      after: rules('after'),
    };
  }

  return [true, false].flatMap((isGain) => {
    const own = changes.filter((one) => one.isGain === isGain);
    const folds = exactFolds(own.filter(({ place, supposed }) => !place.kind && !supposed));
    const real = folds.filter((fold) => fold.some(isReal));
    const shown = new Set(real.flat());
    const rest = own.filter((one) => !shown.has(one));
    const supposed = inFull ? exactFolds(rest) : groupBy(rest, causeOf);
    supposed.sort((a, b) => Number(isAboutReal(b)) - Number(isAboutReal(a)));
    return [
      ...groupBy(real, ([first]) => causeOf(first)).flatMap((same) =>
        same.map((one) => lineOf(one, true)),
      ),
      ...supposed.map((one) => lineOf(one, inFull)),
    ];
  });
}

/** Such as `web`, or `team/x, for example (to come, with ann in READERS)`. */
export function whereOf({ place, supposed }: AccessChange): string {
  if (!supposed) return placeWords(place);
  const given = supposedWords(place.repository, supposed);
  return `${place.repository.name}, for example${given && ` (${given})`}`;
}

/** A rule's way is named only if it allows nothing plainly. */
const rulesOf = (rights: Right[]): string[] =>
  groupBy(rights, ({ decidedBy, reason }) => decidedBy + reason).map((same) =>
    ruleWords(same.find(({ way }) => !way) ?? same[0]),
  );

const keyLine = ({ user, key, isGain }: KeyChange): string =>
  isGain
    ? `The key ${keyWords(key)} now logs in as ${user}, and can do all that ${user} can`
    : `The key ${keyWords(key)} no longer logs in as ${user}`;

export const beyondLines = ({ beyond }: Difference): string[] =>
  beyond.map((text) => `Not compared: ${text}`);

export function totalOf(difference: Difference): string {
  const { people, changes, keys } = difference;
  if (isProvedSame(difference))
    return 'No change: it is proved that every request gets the same verdict.';
  if (changes.length + keys.length === 0)
    return 'No difference was found, but that is not a proof, as not all could be compared.';
  const total = (gains: boolean, noun: string): string => {
    const chosen = new Set<Person>();
    for (const change of changes.filter(({ isGain }) => isGain === gains))
      for (const at of change.people()) chosen.add(people[at] as Person);
    const users = new Set([
      ...[...chosen].flatMap(({ name, isNew, isPublic }) => (isNew || isPublic ? [] : name)),
      ...keys.flatMap(({ user, isGain }) => (gains && isGain ? user : [])),
    ]);
    const who = [
      ...(users.size > 0 ? [count(users.size, 'user')] : []),
      ...([...chosen].some(({ isPublic }) => isPublic) ? ['the public'] : []),
      ...([...chosen].some(({ isNew }) => isNew) ? ['users to come'] : []),
    ];
    return who.length > 0 ? `${noun} for ${inWords(who)}` : `no ${noun}`;
  };
  return `Total: ${total(true, 'gains')}; ${total(false, 'losses')}.`;
}

/** The lines of text for each change. */
export function changeBlocks(difference: Difference, width: number, inFull = false): string[][] {
  const sign = (isGain: boolean): string => (isGain ? '+ ' : '- ');
  return [
    ...difference.keys.map((change) => hanging(sign(change.isGain), keyLine(change), width)),
    ...linesOf(difference, inFull).map(({ isGain, who, what, where, before, after }) => [
      ...hanging(sign(isGain), `${who} can ${isGain ? 'now' : 'no longer'} ${what}`, width),
      ...hanging('    in   ', where, width),
      ...hanging('    was  ', before, width),
      ...hanging('    now  ', after, width),
    ]),
  ];
}

export function changesAsText(difference: Comparison, width: number, heading?: string): string {
  const ending = [...difference.notes, ...beyondLines(difference), totalOf(difference)];
  return [
    ...(heading ? [wrap(heading, width)] : []),
    ...changeBlocks(difference, width),
    ending.flatMap((text) => wrap(text, width)),
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** Paragraphs of Markdown that cut no list short. */
export function changeParagraphs(difference: Difference): string[] {
  const rows = linesOf(difference, true).map(({ isGain, who, what, where, before, after }) => [
    isGain ? '**+ gains**' : '− loses',
    ...[who.replace(/,$/, ''), what, where, before, after].map(markdownText),
  ]);
  const headings = ['change', 'who', 'what', 'where', 'rule before', 'rule after'];
  return [
    `**${totalOf(difference)}**`,
    markdownList([...difference.keys.map(keyLine), ...beyondLines(difference)]),
    rows.length > 0 ? markdownTable(headings, rows) : '',
  ].filter(Boolean);
}

export const changesAsMarkdown = (difference: Comparison, heading = ''): string =>
  [
    '### Who gains and who loses',
    markdownText(heading),
    ...changeParagraphs(difference),
    ...difference.notes.map(markdownText),
  ]
    .filter(Boolean)
    .join('\n\n');
