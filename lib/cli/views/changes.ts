// A difference as lines of + and -, with a one-line total. Gains come first, and what is so for people
// and repositories that exist comes before what is only supposed.

import { actionWords, placeWords, ruleWords, supposedWords } from '../../model/action-words';
import { NO_REPOSITORY, type Right } from '../../model/cells';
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
  /** It is empty where it goes without saying. */
  before: string;
  after: string;
}

const MOST_RULES = 3;
/** For what is only supposed. */
const MOST_PLACES = 1;

/** Changes that share a line. The first is the one that its words are taken from. */
type Fold = [AccessChange, ...AccessChange[]];

function membersOf(changes: AccessChange[]): number[] {
  const members = new Set<number>();
  for (const change of changes) for (const at of change.people()) members.add(at);
  return [...members].sort((a, b) => a - b);
}

/** The rule that gives the most of what is gained, or that gave what is lost. */
const causeOf = ({ isGain, turns }: AccessChange): string => {
  const rules = turns.map((turn) => (isGain ? turn.after : turn.before));
  return (rules.find((one) => !one.isIndirect) ?? rules[0])?.decidedBy ?? '';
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

/** Folds the people who gain the same in a place by one rule, and then the places. */
function exactFolds(changes: AccessChange[]): Fold[] {
  const sortOf = (one: AccessChange): string => [!one.isByKey, whatOf(one)].join();
  const inEach = groupBy(changes, ({ place }) => place).flatMap((some) =>
    groupBy(some, (one) => sortOf(one) + causeOf(one)),
  );
  return groupBy(inEach, (same) => sortOf(same[0]) + keyOfIndexes(membersOf(same))).map(
    (all) => all.flat() as Fold,
  );
}

/**
 * How much a change takes for granted: 0 for nothing, 1 for a repository or a person to come, and 2
 * for a role, a setting or one example.
 */
function distanceOf(
  { place: { kind }, supposed, people }: AccessChange,
  everyone: Person[],
): number {
  if (supposed ?? kind?.role ?? kind?.setting) return 2;
  return kind || people().every((at) => everyone[at]?.isNew) ? 1 : 0;
}

/** Past so many lines, or where they suppose more than others do, supposed changes share a sentence. */
const MOST_SUPPOSED = 6;

/** `inFull` cuts nothing short. Otherwise, `rest` has the changes that are left without a line. */
function linesOf(
  { people, changes }: Difference,
  isGain: boolean,
  inFull: boolean,
): { lines: Line[]; rest: AccessChange[] } {
  const name = peopleNamer(people, inFull ? MOST_IN_FULL : undefined);
  const distances = new Map(changes.map((one) => [one, distanceOf(one, people)]));
  const distance = (fold: Fold): number =>
    Math.min(...unique(fold.map((one) => distances.get(one) ?? 0)));
  const own = changes.filter((one) => one.isGain === isGain);
  const folds = groupBy(own, (one) => (distances.get(one) === 2 ? 'far' : !one.place.kind)).flatMap(
    exactFolds,
  );
  const byCause = groupBy(
    folds.sort((a, b) => distance(a) - distance(b)),
    (fold) => [distance(fold) > 0, causeOf(fold[0])].join(),
  );
  const real = byCause.filter(([fold]) => distance(fold) === 0).flat();
  const supposed = byCause.filter(([fold]) => distance(fold) > 0);
  const nearest = real.length > 0 || !supposed[0] ? 1 : distance(supposed[0][0]);
  // Each cause gets a line before any gets a second.
  const leading = [...supposed.map(([fold]) => fold), ...supposed.flatMap((same) => same.slice(1))]
    .filter((fold) => distance(fold) <= nearest)
    .slice(0, MOST_SUPPOSED);
  const shown = supposed.flat().filter((fold) => inFull || leading.includes(fold));

  function lineOf(fold: Fold): Line {
    const [first] = fold;
    const turns = fold.flatMap((change) => change.turns);
    const rules = (side: 'before' | 'after'): string =>
      some(rulesOf(turns.map((turn) => turn[side])), inFull ? Infinity : MOST_RULES);
    const most = distance(fold) > 0 ? MOST_PLACES : undefined;
    return {
      isGain,
      who: name(membersOf(fold)) + (first.isByKey ? ', with a new key,' : ''),
      what: whatOf(first),
      where: some(unique(fold.map(whereOf)), inFull ? Infinity : most),
      before:
        inFull || !first.place.kind || rules('before') !== NO_REPOSITORY.decidedBy
          ? rules('before')
          : '',
      after: rules('after'),
    };
  }
  const rest = inFull ? [] : supposed.flat().filter((fold) => !shown.includes(fold));
  return { lines: [...real, ...shown].map(lineOf), rest: rest.flat() };
}

/** One sentence for changes that are only supposed. */
function restWords({ people }: Difference, rest: AccessChange[], isGain: boolean): string {
  const members = membersOf(rest);
  const who = whoWords(members.map((at) => people[at] as Person));
  const rules = some(unique(rest.map(causeOf)), MOST_RULES);
  return `More ${isGain ? 'gains' : 'losses'} for ${who} rest on a role, a setting, or someone or something to come. They are by ${rules}; --markdown lists them.`;
}

/** Such as `2 users and the public`. `others` are the names of more users. */
function whoWords(people: Person[], others: string[] = []): string {
  const users = unique([
    ...people.flatMap(({ name, isNew, isPublic }) => (isNew || isPublic ? [] : name)),
    ...others,
  ]);
  return inWords([
    ...(users.length > 0 ? [count(users.length, 'user')] : []),
    ...(people.some(({ isPublic }) => isPublic) ? ['the public'] : []),
    ...(people.some(({ isNew }) => isNew) ? ['users to come'] : []),
  ]);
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
    const own = changes.filter(({ isGain }) => isGain === gains);
    const near = own.filter((one) => distanceOf(one, people) < 2);
    const withKeys = keys.flatMap(({ user, isGain }) => (gains && isGain ? user : []));
    const [sure, supposed] = [near, own].map((some) =>
      whoWords(
        membersOf(some).map((at) => people[at] as Person),
        withKeys,
      ),
    );
    if (!supposed) return `no ${noun}`;
    return `${noun} for ${sure || supposed}${sure && sure !== supposed ? ', and perhaps others' : ''}`;
  };
  return `Total: ${total(true, 'gains')}; ${total(false, 'losses')}.`;
}

/** The lines of text for each change. */
export function changeBlocks(difference: Difference, width: number, inFull = false): string[][] {
  return [true, false].flatMap((isGain) => {
    const sign = isGain ? '+ ' : '- ';
    const { lines, rest } = linesOf(difference, isGain, inFull);
    return [
      ...difference.keys.flatMap((key) =>
        key.isGain === isGain ? [hanging(sign, keyLine(key), width)] : [],
      ),
      ...lines.map(({ who, what, where, before, after }) => [
        ...hanging(sign, `${who} can ${isGain ? 'now' : 'no longer'} ${what}`, width),
        ...hanging('    in   ', where, width),
        ...(before ? hanging('    was  ', before, width) : []),
        ...hanging('    now  ', after, width),
      ]),
      ...(rest.length > 0 ? [hanging(sign, restWords(difference, rest, isGain), width)] : []),
    ];
  });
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
  const lines = [true, false].flatMap((isGain) => linesOf(difference, isGain, true).lines);
  const rows = lines.map(({ isGain, who, what, where, before, after }) => [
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
