// A difference as lines of + and -, gains first, with a one-line total.
import { actionWords, repositoryWords, ruleWords, whoOf } from '../../model/action-words';
import { isProvedSame, type Difference } from '../../model/compare';
import type { Change } from '../../model/compare-changes';
import type { KeyChange } from '../../model/compare-keys';
import { groupBy, inWords, unique } from '../../model/lists';
import { keyOfIndexes, MOST_IN_FULL, peopleNamer, some } from '../../model/people-words';
import type { Person, Verdict } from '../../model/question';
import { count } from '../output';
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

/** Folds the people who gain the same in a repository, and then the repositories. */
function linesOf({ people, changes }: Difference, inFull: boolean): Line[] {
  const name = peopleNamer(people, inFull ? MOST_IN_FULL : undefined);
  const membersOf = (same: Change[]): number[] =>
    unique(same.flatMap((change) => change.people())).sort((a, b) => a - b);
  const whatOf = ({ turns, row }: Change): string =>
    actionWords(
      turns.map(({ action }) => action),
      whoOf(row),
    );
  const sortOf = (change: Change): string =>
    [change.isGain, !change.isByKey, whatOf(change)].join();
  const inEach = groupBy(changes, ({ repository }) => repository).flatMap((inOne) =>
    groupBy(inOne, sortOf),
  );
  const lines = groupBy(inEach, (same) => sortOf(same[0]) + keyOfIndexes(membersOf(same))).map(
    (all): Line => {
      const [[first]] = all;
      const turns = all.flat().flatMap((change) => change.turns);
      const rules = (side: 'before' | 'after'): string =>
        some(rulesOf(turns.map((turn) => turn[side])), inFull ? Infinity : MOST_RULES);
      const where = unique(all.map(([{ repository }]) => repositoryWords(repository)));
      return {
        isGain: first.isGain,
        who: name(membersOf(all[0])) + (first.isByKey ? ', with a new key,' : ''),
        what: whatOf(first),
        where: some(where, inFull ? Infinity : undefined),
        before: rules('before'),
        after: rules('after'),
      };
    },
  );
  return lines.sort((a, b) => Number(b.isGain) - Number(a.isGain));
}

/** A rule's way is named only if it allows nothing plainly. */
const rulesOf = (verdicts: Verdict[]): string[] =>
  groupBy(verdicts, ({ decidedBy, reason }) => decidedBy + reason).map((same) =>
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
      ...[...chosen].flatMap(({ name, toCome, isPublic }) => (toCome || isPublic ? [] : name)),
      ...keys.flatMap(({ user, isGain }) => (gains && isGain ? user : [])),
    ]);
    const who = [
      ...(users.size > 0 ? [count(users.size, 'user')] : []),
      ...([...chosen].some(({ isPublic }) => isPublic) ? ['the public'] : []),
      ...([...chosen].some(({ toCome }) => toCome) ? ['users to come'] : []),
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
