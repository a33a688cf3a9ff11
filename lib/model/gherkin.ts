// Features as data, and their text.

export interface WrittenStep {
  /** With its keyword. A comment is a line too. */
  line: string;
  table?: string[][];
  docString?: string;
}

interface Section {
  title: string;
  /** Without their `@`. */
  tags?: string[];
  /** Lines of prose. */
  about?: string[];
}

export interface Scenario extends Section {
  steps: WrittenStep[];
  /** With these it is an outline. The first row has the headings. */
  examples?: string[][];
  /** Its steps go before those of each later scenario. */
  isBackground?: boolean;
  /** It is written at the start, and never added by an update. */
  isOffered?: boolean;
}

export interface Feature extends Section {
  scenarios: Scenario[];
}

const WIDTH = 92;
/** A wider cell sticks out of its column. */
const WIDEST_CELL = 64;
/** The columns of examples have one width, so that a long name does not change every line. */
const EXAMPLE_CELL = 24;
const LOOKS_LIKE_GHERKIN =
  /^([#@|]|\* |"""|```|(Given|When|Then|And|But) |(Feature|Rule|Background|Examples?|Scenarios?( Outline| Template)?|Ability|Business Need):)/;

export const featureText = (feature: Feature): string => featureBlocks(feature).join('\n');

/** The text of its head, and then of each scenario. A blank line goes between them. */
export function featureBlocks(feature: Feature): string[] {
  const about = prose(feature.about);
  const head = [...heading('Feature', feature), ...indent(about.length > 0 ? ['', ...about] : [])];
  return [head, ...feature.scenarios.map(scenarioLines)].map((lines) => `${lines.join('\n')}\n`);
}

/** The first step gets the keyword, and the others get `And`. */
export const withKeyword = (keyword: string, steps: (WrittenStep | string)[]): WrittenStep[] =>
  steps
    .map((step) => (typeof step === 'string' ? { line: step } : step))
    .map((step, index) => ({ ...step, line: `${index === 0 ? keyword : 'And'} ${step.line}` }));

/** A scenario that checks these claims, or none if there are none. */
export const scenarioFor = (
  title: string,
  claims: (WrittenStep | string)[],
  { given = [], tags }: { given?: string[]; tags?: string[] } = {},
): Scenario[] =>
  claims.length > 0
    ? [{ title, tags, steps: [...withKeyword('Given', given), ...withKeyword('Then', claims)] }]
    : [];

/** An update finds a scenario by its title, so a repeated one gets a number. */
export function numbered(scenarios: Scenario[]): Scenario[] {
  const counts = new Map<string, number>();
  return scenarios.map((scenario) => {
    const count = (counts.get(scenario.title) ?? 0) + 1;
    counts.set(scenario.title, count);
    return count > 1 ? { ...scenario, title: `${scenario.title} (${count})` } : scenario;
  });
}

/** Breaks a paragraph into lines. */
export const wrapped = (text: string): string[] =>
  oneLine(text).match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S+`, 'g')) ?? [];

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ');
const indent = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`);

const heading = (keyword: string, { title, tags = [] }: Section): string[] => [
  ...(tags.length > 0 ? [tags.map((tag) => `@${tag}`).join(' ')] : []),
  `${keyword}: ${oneLine(title)}`,
];

function scenarioLines(scenario: Scenario): string[] {
  const { steps, examples: table } = scenario;
  const about = prose(scenario.about);
  const body = [
    ...(about.length > 0 ? [...about, ''] : []),
    ...steps.flatMap((step) => stepLines(step)),
    ...(table ? ['', ...stepLines({ line: 'Examples:', table }, EXAMPLE_CELL)] : []),
  ];
  const keyword = scenario.isBackground ? 'Background' : table ? 'Scenario Outline' : 'Scenario';
  return indent([...heading(keyword, scenario), ...indent(body)]);
}

/** The last column is not padded, so that a change to one of its cells changes one line. */
function stepLines({ line, table = [], docString }: WrittenStep, width?: number): string[] {
  const rows = table.map((row) => row.map((cell) => cell.replace(/[\\|]/g, '\\$&')));
  const widths = rows[0]
    ?.slice(0, -1)
    .map(
      (_, at) =>
        width ??
        Math.max(0, ...rows.map((row) => row[at]?.length ?? 0).filter((one) => one <= WIDEST_CELL)),
    );
  const below = [
    ...rows.map(
      (row) => `| ${row.map((cell, at) => cell.padEnd(widths?.[at] ?? 0)).join(' | ')} |`,
    ),
    ...(docString === undefined ? [] : ['"""', ...docString.split('\n'), '"""']),
  ];
  return [line, ...indent(below)];
}

/** A line that Gherkin would take for its own joins the line above, or becomes a quotation. */
function prose(lines: string[] = []): string[] {
  const kept: string[] = [];
  for (const line of lines.map((text) => text.replace(/^(\s*)\* /, '$1- '))) {
    const above = kept.at(-1);
    if (LOOKS_LIKE_GHERKIN.test(line.trim()))
      kept.push(above ? `${kept.pop()} ${line.trim()}` : `> ${line.trim()}`);
    else if (line || above) kept.push(line);
  }
  return kept.at(-1) === '' ? kept.slice(0, -1) : kept;
}
