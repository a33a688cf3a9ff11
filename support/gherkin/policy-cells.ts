// Reads a policy table: people down the side, actions along the top, and yes or no between.
import { Broken } from '../errors';
import { userName } from '../scenario/names';
import { ACTIONS, findAction } from './define';
import { nearest } from './nearest';
import { tidyStep } from './phrases';

export interface Claim {
  who: string;
  words: string;
  wanted: 'yes' | 'no';
  perform: NonNullable<ReturnType<typeof findAction>>;
  row: number;
  column: number;
}

export interface PolicyTable {
  table: string[][];
  /** In the order in which they are tried. */
  claims: Claim[];
}

/** `repository` completes headings that name none. */
export function readPolicy(table: string[][], repository?: string): PolicyTable {
  const [[corner = '', ...headings] = [], ...rows] = table;
  if (headings.length === 0 || rows.length === 0)
    throw new Broken('A policy table needs a heading row, and then a row for each person.');
  if (completions(corner, repository).some(findAction))
    throw new Broken(
      `The first column is for people, so "${corner}" would not be tried. Put a column "who" before it.`,
    );
  const claims = headings.flatMap((heading, index) => {
    const column = rows.map(([person = '', ...answers], row): Claim => {
      const who = tidyStep(person).replace(/^(["'])(.+)\1$/, '$2');
      const wanted = answers[index]?.toLowerCase();
      if (wanted !== 'yes' && wanted !== 'no')
        throw new Broken(
          `The cell for ${who} and "${heading}" must be yes or no, not "${wanted}".`,
        );
      const words = tidyStep(heading).replace(/<who>/gi, () => userName(who));
      const perform = completions(words, repository).map(findAction).find(Boolean);
      if (!perform) throw unknownAction(heading, repository);
      return { who, words, wanted, perform, row: row + 1, column: index + 1 };
    });
    // Refusals first: what one person may remove must still be there for the others to try.
    return [
      ...column.filter(({ wanted }) => wanted === 'no'),
      ...column.filter(({ wanted }) => wanted === 'yes'),
    ];
  });
  return { table, claims };
}

/** The heading as it stands, and then with the repository in each place that steps put it. */
function completions(words: string, repository: string | undefined): string[] {
  if (!repository) return [words];
  const afterVerb = (text: string): string => words.replace(/^\S+/, (verb) => `${verb} ${text}`);
  return [
    words,
    `${words} in ${repository}`,
    `${words} ${repository}`,
    afterVerb(repository),
    afterVerb(`repository ${repository}`),
    words.replace(/ (using|over) \S+$|$/i, (door) => ` to ${repository}${door}`),
    `${words} of ${repository}`,
  ];
}

function unknownAction(heading: string, repository: string | undefined): Broken {
  const phrases = [...ACTIONS.keys()].filter((phrase) => !phrase.endsWith(':'));
  const shortened = (repository ? phrases : []).map((phrase) =>
    phrase.replace(
      / (in|to|of) \{repository\}|(?<=^\S+)( repository)? \{repository\}| \{repository\}$/,
      '',
    ),
  );
  return new Broken(
    `"${heading}" is not an action; did you mean "${nearest(heading, [...shortened, ...phrases])}"? A heading is what would follow "can" in a step.`,
  );
}
