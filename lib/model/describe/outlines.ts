// Where many repositories are treated alike but for people of their own, one outline has their table,
// and a line for each. Those that differ in more then stand out.

import { lineLength, WIDTH, type Scenario } from '../gherkin';
import { groupBy, inWords, unique } from '../lists';
import { shortened } from './steps';

const FEWEST = 10;
const STEP = /^(Then (?:as things stand, )?in )(.+)( (?:exactly|at most) these people can:)$/;
const PLAIN_LIST = /^[\w@.+-]+((, | and )[\w@.+-]+)*$/;

interface Form {
  repositories: string;
  /** The step, with a placeholder for the repositories. */
  words: string;
  /** Each row's people are those whom it shares with other tables, and its own. */
  rows: { action: string; shared: string[]; own: string[] }[];
}

export function withOutlines(scenarios: Scenario[]): Scenario[] {
  const named = scenarios.flatMap(({ steps }) =>
    unique(steps.flatMap(({ table = [] }) => table.flatMap(([, people = '']) => itemsIn(people)))),
  );
  const usual = new Set(
    groupBy(named, String).flatMap((same) => (same.length > scenarios.length / 2 ? same[0] : [])),
  );
  const isOwn = (item: string): boolean =>
    !/^@|^(everyone|anonymous)$| /.test(item) && !usual.has(item);
  const forms = new Map(scenarios.map((one) => [one, formOf(one, isOwn)]));
  function keyOf(scenario: Scenario): unknown {
    const { words, rows } = forms.get(scenario) ?? {};
    const shape = rows?.map(({ action, shared, own }) => [action, shared, own.length > 0]);
    return shape ? JSON.stringify([words, shape]) : scenario;
  }
  const outlines = new Map(
    groupBy(scenarios, keyOf)
      .filter(({ length }) => length >= FEWEST)
      .flatMap((same) => {
        const whole = outline(
          same.flatMap((one) => one.about ?? []),
          same.flatMap((one) => forms.get(one) ?? []),
        );
        return same.map((one) => [one, whole] as const);
      }),
  );
  return unique(scenarios.map((one) => outlines.get(one) ?? one));
}

/** A set that is more than a list of names is taken whole. */
const itemsIn = (people: string): string[] =>
  PLAIN_LIST.test(people) ? people.split(/, | and /) : [people];

/** Only a scenario that is one table has a form. */
function formOf({ steps, examples }: Scenario, isOwn: (item: string) => boolean): Form | undefined {
  const [{ line, table } = { line: '' }, ...others] = steps;
  const [, start, repositories, end] = STEP.exec(line) ?? [];
  if (!table || !repositories || examples || others.length > 0) return undefined;
  const words = `${start}<repositories>${end}`;
  // Gherkin would fill these in, though they were the site's own words.
  if (/<(people|repositories)/.test(line + table.join())) return undefined;
  const rows = table.map(([action = '', people = '']) => ({
    action,
    shared: itemsIn(people).filter((item) => !isOwn(item)),
    own: itemsIn(people).filter(isOwn),
  }));
  const columns = unique(rows.map(({ own }) => inWords(own))).filter(Boolean);
  const fitsLine = lineLength([repositories, ...columns].map(({ length }) => length)) <= WIDTH;
  return columns.length > 0 && fitsLine ? { repositories, words, rows } : undefined;
}

/** Rows that name the same people in every repository share a column of the examples. */
function outline(about: string[], forms: Form[]): Scenario {
  const [{ words, rows }] = forms as [Form];
  const cells = (row: number): string[] => forms.map((one) => inWords(one.rows[row]?.own ?? []));
  const columns = groupBy(
    [...rows.keys()].filter((row) => cells(row).some(Boolean)),
    (row) => cells(row).join('\n'),
  );
  const headings = columns.map((_, at) => `people${at > 0 ? ` ${at + 1}` : ''}`);
  const table = rows.map(({ action, shared }, row) => {
    const heading = headings[columns.findIndex((same) => same.includes(row))];
    return [action, heading ? [...shared, `<${heading}>`].join(', ') : inWords(shared)];
  });
  const values = columns.map(([row]) => cells(row));
  return {
    title: shortened(
      `<repositories>, where <${headings[0]}> can ${rows[columns[0]?.[0] ?? 0]?.action}`,
    ),
    about,
    steps: [{ line: words, table }],
    examples: [
      ['repositories', ...headings],
      ...forms.map(({ repositories }, at) => [repositories, ...values.map((all) => all[at] ?? '')]),
    ],
  };
}
