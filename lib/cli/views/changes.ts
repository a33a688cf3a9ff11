// A difference as lines of + and -, gains first, with a one-line total.
import type { Change } from '../../old/compare';
import type { Difference } from '../../old/difference';
import { groupBy, inWords, unique } from '../../model/lists';
import { PUBLIC, type Person } from '../../old/model';
import { entryOf, type Entry } from './entries';
import {
  actionWords,
  markdownText,
  peopleNamer,
  repositoryWords,
  ruleWords,
  some,
  wrap,
} from './words';

interface Line {
  isGain: boolean;
  people: string;
  actions: string;
  repositories: string;
  before: string;
  after: string;
}

const MOST_RULES = 3;
/** GitHub drops a job summary of over 1 MiB. */
const MOST_MARKDOWN_LINES = 500;

export const isGain = ({ after }: Change): boolean => after.allowed;

/** `decidedBy` is the rule that decides now. */
export function* changedEntries(
  { people, changes }: Difference,
  gains: boolean,
): Generator<(Entry & { previously: string })[]> {
  for (const { repository, action, before, after, ...change } of changes) {
    if (after.allowed !== gains) continue;
    yield change.people.map((index) => ({
      ...entryOf(people[index] as Person, repository, action, after),
      previously: before.decidedBy,
    }));
  }
}

/** Folds the actions that the same people gain in a repository, and then the repositories. */
function linesOf({ people, changes }: Difference): Line[] {
  const name = peopleNamer(people);
  const each = groupBy(changes, ({ repository }) => repository).flatMap((inOne) => {
    const byPerson = groupBy(
      inOne.flatMap((change) => change.people.map((person) => ({ person, change }))),
      ({ person, change }) => `${person} ${isGain(change)}`,
    ).map((own) => ({ person: own[0].person, changes: own.map(({ change }) => change) }));
    return groupBy(byPerson, ({ changes }) =>
      changes.map((change) => inOne.indexOf(change)).join(),
    ).map((same) => ({
      people: same.map(({ person }) => person).sort((a, b) => a - b),
      changes: same[0].changes,
      isGain: isGain(same[0].changes[0] as Change),
      actions: actionWords(
        same[0].changes.map(({ action }) => action),
        inOne[0].repository.actions ?? [],
      ),
      repository: inOne[0].repository,
    }));
  });
  const lines = groupBy(each, (one) => JSON.stringify([one.isGain, one.people, one.actions])).map(
    (same) => {
      const rules = (side: 'before' | 'after'): string =>
        some(
          unique(same.flatMap((one) => one.changes.map((change) => ruleWords(change[side])))),
          MOST_RULES,
        );
      const [{ isGain, actions }] = same;
      const repositories = some(same.map(({ repository }) => repositoryWords(repository)));
      return {
        isGain,
        people: name(same[0].people),
        actions,
        repositories,
        before: rules('before'),
        after: rules('after'),
      };
    },
  );
  return lines.sort((a, b) => Number(b.isGain) - Number(a.isGain));
}

function totalOf({ people, changes, provedSame, compared }: Difference): string {
  if (provedSame) return 'No change: it is proved that every request gets the same verdict.';
  if (changes.length === 0)
    return `No difference was found among ${compared.people} people and ${compared.repositories} repositories, examples included, with one ref of each kind. That is not a proof.`;
  const count = (gains: boolean, noun: string): string => {
    const all = unique(
      changes.flatMap((change) => (isGain(change) === gains ? change.people : [])),
    );
    const chosen = all.map((index) => people[index] as Person);
    const users = chosen.filter(({ name, example }) => !example && name !== PUBLIC).length;
    const who = [
      ...(users > 0 ? [`${users} ${users === 1 ? 'user' : 'users'}`] : []),
      ...(chosen.some(({ name }) => name === PUBLIC) ? ['the public'] : []),
      ...(chosen.some(({ example }) => example) ? ['users to come'] : []),
    ];
    return who.length > 0 ? `${noun} for ${inWords(who)}` : `no ${noun}`;
  };
  return `Total: ${count(true, 'gains')}; ${count(false, 'losses')}.`;
}

export function changesAsText(difference: Difference, width: number): string {
  const hanging = (start: string, text: string): string[] =>
    wrap(text, width - start.length).map(
      (line, index) => (index === 0 ? start : ' '.repeat(start.length)) + line,
    );
  const blocks = linesOf(difference).map(
    ({ isGain, people, actions, repositories, before, after }) => [
      ...hanging(isGain ? '+ ' : '- ', `${people} can ${isGain ? 'now' : 'no longer'} ${actions}`),
      ...hanging('    in   ', repositories),
      ...hanging('    was  ', before),
      ...hanging('    now  ', after),
      '',
    ],
  );
  return [
    ...blocks.flat(),
    ...difference.notes.flatMap((note) => wrap(note, width)),
    totalOf(difference),
  ].join('\n');
}

export function changesAsMarkdown(difference: Difference): string {
  const lines = linesOf(difference);
  const rows = lines
    .slice(0, MOST_MARKDOWN_LINES)
    .map(({ isGain, people, actions, repositories, before, after }) => [
      isGain ? '**+ gains**' : '− loses',
      ...[people, actions, repositories, before, after].map(markdownText),
    ]);
  const headings = ['change', 'who', 'what', 'where', 'rule before', 'rule after'];
  const table = [headings, headings.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.join(' | ')} |`,
  );
  return [
    '### Who gains and who loses',
    `**${totalOf(difference)}**`,
    ...(rows.length > 0 ? [table.join('\n')] : []),
    ...(lines.length > rows.length
      ? [`There are ${lines.length - rows.length} more rows. To see them, run \`gitano-acl diff\`.`]
      : []),
    ...difference.notes.map(markdownText),
  ].join('\n\n');
}
