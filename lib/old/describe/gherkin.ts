// Features as data, and their text.
import { unique } from '../../model/lists';
import { wrap } from '../../cli/views/formats';

export interface Step {
  text: string;
  table?: string[][];
  docString?: string;
}

export interface Scenario {
  title: string;
  tags: string[];
  about?: string[];
  given: Step[];
  then: Step[];
}

export interface Feature<S extends Scenario = Scenario> {
  /** Its file's name, with no extension. */
  name: string;
  title: string;
  /** Paragraphs, and items of a list, which begin with `- `. */
  about: string[];
  scenarios: S[];
}

const WIDTH = 96;

/** What all its scenarios begin with becomes the background. */
export function featureText({ title, about, scenarios }: Feature): string {
  const [first] = scenarios as [Scenario];
  const isShared = (step: Step, index: number): boolean =>
    scenarios.length > 1 &&
    scenarios.every(({ given }) => JSON.stringify(given[index]) === JSON.stringify(step));
  const end = first.given.findIndex((step, index) => !isShared(step, index));
  const background = first.given.slice(0, end < 0 ? undefined : end);
  const parts = [
    [`Feature: ${oneLine(title)}`],
    prose('  ', about),
    background.length > 0 ? ['  Background:', ...stepLines('Given', background)] : [],
    ...scenarios.map((scenario) => [
      ...tagLine(scenario.tags),
      `  Scenario: ${oneLine(scenario.title)}`,
      ...(scenario.about ? [...prose('    ', scenario.about), ''] : []),
      ...stepLines('Given', scenario.given.slice(background.length)),
      ...stepLines('Then', scenario.then),
    ]),
  ];
  return `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ');
const tagLine = (tags: string[]): string[] =>
  tags.length > 0
    ? [
        '  ' +
          unique(tags)
            .map((tag) => `@${tag}`)
            .join(' '),
      ]
    : [];

function prose(indent: string, paragraphs: string[]): string[] {
  return paragraphs.flatMap((text, index) => {
    const isItem = text.startsWith('- ');
    // The rules' own words must not begin a line with what Gherkin would act on.
    const bound = oneLine(text).replace(
      / (?=[@#|*"`]|(Given|When|Then|And|But|Background|Scenario|Examples?|Rule|Feature)\b)/g,
      '\u00a0',
    );
    const lines = wrap(bound, WIDTH - indent.length).map(
      (line, at) => indent + (isItem && at > 0 ? '  ' : '') + line.replaceAll('\u00a0', ' '),
    );
    return index === 0 || (isItem && paragraphs[index - 1]?.startsWith('- '))
      ? lines
      : ['', ...lines];
  });
}

function stepLines(keyword: string, steps: Step[]): string[] {
  return steps.flatMap(({ text, table = [], docString }, index) => {
    const widths = table[0]?.map((_, column) =>
      Math.max(...table.map((row) => row[column]?.length ?? 0)),
    );
    const below = [
      ...table.map(
        (row) => `| ${row.map((cell, column) => cell.padEnd(widths?.[column] ?? 0)).join(' | ')} |`,
      ),
      ...(docString === undefined ? [] : ['"""', ...docString.split('\n'), '"""']),
    ];
    return [
      `    ${index === 0 ? keyword : 'And'} ${text}`,
      ...below.map((line) => `      ${line}`),
    ];
  });
}
