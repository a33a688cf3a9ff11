// Features as data, and their text.

export interface WrittenStep {
  /** With its keyword. A comment is a line too. */
  line: string;
  table?: string[][];
  /** A doc string. */
  text?: string;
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
  /** It is written at the start, and never added by an update. */
  isOffered?: boolean;
  /** Its steps come before those of each scenario that follows. */
  isBackground?: boolean;
}

export interface Feature extends Section {
  scenarios: Scenario[];
}

/** The tag of scenarios that a live run can answer only with the server's shell. */
export const RULES_IN_FORCE = 'rules-in-force';

/** No line is longer, unless one name or pattern makes it so. */
export const WIDTH = 120;
const PROSE_WIDTH = 110;
/** A column of examples grows in such steps, so that one long name seldom changes every line. */
const EXAMPLE_STEP = 16;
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
  oneLine(text).match(new RegExp(`\\S.{0,${PROSE_WIDTH - 1}}(?= |$)|\\S+`, 'g')) ?? [];

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ');
const indent = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`);

const heading = (keyword: string, { title, tags = [] }: Section): string[] => [
  ...(tags.length > 0 ? [tags.map((tag) => `@${tag}`).join(' ')] : []),
  `${keyword}: ${oneLine(title)}`,
];

function scenarioLines(scenario: Scenario): string[] {
  const { steps, examples, isBackground } = scenario;
  const keyword = isBackground ? 'Background' : examples ? 'Scenario Outline' : 'Scenario';
  const body = [
    ...prose(scenario.about),
    ...steps.flatMap(stepLines),
    ...(examples ? ['', 'Examples:', ...tableLines(escaped(examples), EXAMPLE_STEP)] : []),
  ];
  return indent([...heading(keyword, scenario), ...indent(body)]);
}

const stepLines = ({ line, table = [], text }: WrittenStep): string[] => [
  line,
  ...tableLines(continued(escaped(table))),
  ...indent(text === undefined ? [] : ['"""', ...text.split('\n'), '"""']),
];

const escaped = (table: string[][]): string[][] =>
  table.map((row) => row.map((cell) => cell.replace(/[\\|]/g, '\\$&')));

const widthsOf = (table: string[][]): number[] =>
  table[0]?.map((_, at) => table.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0)) ??
  [];

/** How long the lines of a table with such columns are. */
export const lineLength = (widths: number[]): number =>
  widths.reduce((sum, width) => sum + width + 3, '      |'.length);

function tableLines(table: string[][], step = 1): string[] {
  const least = widthsOf(table);
  const rounded = least.map((width) => Math.ceil(width / step) * step);
  const widths = lineLength(rounded) > WIDTH ? least : rounded;
  return indent(
    table.map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`),
  );
}

/** A last cell that is too long goes on in the next row, whose other cells are empty. */
function continued(table: string[][]): string[][] {
  const room = Math.max(WIDTH - lineLength([...widthsOf(table).slice(0, -1), 0]), 1);
  const pieces = new RegExp(
    `\\S.{0,${room - 1}}(?:$|(?<=[,;])(?= )|(?= and | except ))|\\S.*?(?:$|[,;](?= ))`,
    'g',
  );
  return table.flatMap((row) => {
    const first = row.slice(0, -1);
    const cells = row.at(-1)?.match(pieces) ?? [''];
    return cells.map((cell, at) => [...(at > 0 ? first.map(() => '') : first), cell]);
  });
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
