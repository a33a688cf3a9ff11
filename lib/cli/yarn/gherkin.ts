import type { Item } from './read';
import { writeSteps, type Claim, type Line, type Written } from './scenario';

export interface Converted extends Omit<Written, 'lines'> {
  gherkin: string;
}

interface Scenario {
  name: string;
  description: string[];
  body: Line[];
}

const LOOKS_LIKE_GHERKIN =
  /^([#@|]|"""|```|(Given|When|Then|And|But) |(Feature|Rule|Background|Examples?|Scenarios?( Outline| Template)?|Ability|Business Need):)/;

/** Prose describes the scenario that follows it. What comes before the first one's heading describes the feature. */
export function toGherkin(all: Item[], fallbackTitle: string, claim?: Claim): Converted {
  const items = all.slice(
    Math.max(
      0,
      all.findIndex((item) => item.kind !== 'prose' || item.text),
    ),
  );
  const title = items[0]?.kind === 'heading' ? items[0].text : undefined;
  const scenarios: Scenario[] = [];
  const introduction: string[] = [];
  let prose: string[] = [];
  let section = 0;

  for (const item of items.slice(title ? 1 : 0)) {
    const current = scenarios.at(-1);
    if (item.kind === 'heading') {
      section = prose.length;
      prose.push('', `**${item.text}**`, '');
    } else if (item.kind === 'prose') {
      prose.push(item.text);
    } else if (item.kind === 'implements') {
      // The section's prose is about the shell code, and goes with it.
      (current?.description ?? introduction).push(...withoutLastHeadings(prose.slice(0, section)));
      [prose, section] = [[], 0];
    } else if (item.kind === 'scenario') {
      if (!current) introduction.push(...prose.splice(0, section || prose.length));
      scenarios.push({ name: item.text, description: prose, body: [] });
      [prose, section] = [[], 0];
    } else if (item.kind === 'step' && current) {
      current.body.push({ ...item, comments: prose.filter(Boolean) });
      [prose, section] = [[], 0];
    }
  }
  scenarios.at(-1)?.description.push(...withoutLastHeadings(prose));

  const written = scenarios.map((scenario) => ({
    ...scenario,
    ...writeSteps(scenario.body, claim),
  }));
  const blocks = written.map(({ name, description, lines }) =>
    [
      `  Scenario: ${name}`,
      ...describe(description, '    '),
      ...lines.map((line) => `    ${line}`),
      '',
    ].join('\n'),
  );
  const head = [`Feature: ${title ?? fallbackTitle}`, '', ...describe(introduction, '  ')];
  return {
    gherkin: [...head, ...blocks].join('\n'),
    steps: written.flatMap(({ steps }) => steps),
    lost: written.flatMap(({ lost }) => lost),
  };
}

function withoutLastHeadings(lines: string[]): string[] {
  return lines.slice(
    0,
    lines.findLastIndex((line) => line !== '' && !/^\*\*.*\*\*$/.test(line)) + 1,
  );
}

/** A line that Gherkin would take for its own joins the line above, or becomes a quotation. */
function describe(lines: string[], margin: string): string[] {
  const kept: string[] = [];
  for (const line of lines.map((text) => text.replace(/^(\s*)\* /, '$1- '))) {
    const above = kept.at(-1);
    if (LOOKS_LIKE_GHERKIN.test(line.trim()))
      kept.push(above ? `${kept.pop()} ${line.trim()}` : `> ${line.trim()}`);
    else if (line || above) kept.push(line);
  }
  if (kept.at(-1)) kept.push('');
  return kept.map((line) => line && margin + line);
}
