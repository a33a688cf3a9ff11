// A yarn's headings, prose and scenarios as one feature.
import { featureText } from '../../model/gherkin';
import type { Item } from './read';
import { writeSteps, type ShellText, type Line, type Written } from './scenario';

export interface Converted extends Omit<Written, 'lines'> {
  gherkin: string;
}

interface Scenario {
  name: string;
  description: string[];
  body: Line[];
}

/** Prose describes the scenario that follows it. What comes before the first one's heading describes the feature. */
export function toGherkin(all: Item[], fallbackTitle: string, claim?: ShellText): Converted {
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
  return {
    gherkin: featureText({
      title: title ?? fallbackTitle,
      about: introduction,
      scenarios: written.map(({ name, description, lines }) => ({
        title: name,
        about: description,
        steps: lines.map((line) => ({ line })),
      })),
    }),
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
