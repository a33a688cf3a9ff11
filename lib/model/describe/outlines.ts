// Where many repositories are treated alike but for people of their own, one outline has their table,
// and a line for each. Those that differ in more then stand out.
import { withKeyword, type Scenario } from '../gherkin';
import { groupBy, inWords, unique } from '../lists';

const FEWEST = 10;
const STEP = /^Then in (.+) (exactly these people can.*)$/;
const PLAIN_LIST = /^[\w@.+-]+((, | and )[\w@.+-]+)*$/;

interface Form {
  repositories: string;
  /** The end of the step. */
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
    return shape ? JSON.stringify([scenario.about, words, shape]) : scenario;
  }
  const outlines = new Map(
    groupBy(scenarios, keyOf)
      .filter(({ length }) => length >= FEWEST)
      .flatMap((same) => {
        const whole = outline(
          same[0],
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
function formOf({ steps }: Scenario, isOwn: (item: string) => boolean): Form | undefined {
  const [{ line, table } = { line: '' }, ...others] = steps;
  const [, repositories, words] = STEP.exec(line) ?? [];
  if (!table || !repositories || !words || others.length > 0) return undefined;
  // Gherkin would fill these in, though they were the site's own words.
  if (/<(people|repositories)/.test(line + table.join())) return undefined;
  const rows = table.map(([action = '', people = '']) => ({
    action,
    shared: itemsIn(people).filter((item) => !isOwn(item)),
    own: itemsIn(people).filter(isOwn),
  }));
  return rows.some(({ own }) => own.length > 0) ? { repositories, words, rows } : undefined;
}

/** Rows that name the same people in every repository share a column of the examples. */
function outline({ about }: Scenario, forms: Form[]): Scenario {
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
    title: `<repositories>, where <${headings[0]}> can ${rows[columns[0]?.[0] ?? 0]?.action}`,
    about,
    steps: withKeyword('Then', [{ line: `in <repositories> ${words}`, table }]),
    examples: [
      ['repositories', ...headings],
      ...forms.map(({ repositories }, at) => [repositories, ...values.map((all) => all[at] ?? '')]),
    ],
  };
}
