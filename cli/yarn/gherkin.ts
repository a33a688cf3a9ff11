import { tidyStep } from '../../support/gherkin/feature-files';
import type { Item } from './read';

export interface Converted {
  gherkin: string;
  steps: { text: string; place: string }[];
  /** FINALLY steps that are no removal, and so are not done by the After hook. */
  lost: { text: string; place: string }[];
}

interface Scenario {
  name: string;
  description: string[];
  body: string[];
}

const KEYWORDS: Record<string, string> = {
  ASSUMING: 'Given',
  GIVEN: 'Given',
  WHEN: 'When',
  THEN: 'Then',
  AND: 'And',
};
const REMOVAL = /^remove (user|group|repository) \S+ on server$/;
const LOOKS_LIKE_GHERKIN =
  /^([#@|]|"""|```|(Given|When|Then|And|But) |(Feature|Rule|Background|Examples?|Scenarios?( Outline| Template)?|Ability|Business Need):)/;

/** Prose describes the scenario that follows it. What comes before the first one's heading describes the feature. */
export function toGherkin(all: Item[], fallbackTitle: string): Converted {
  const items = all.slice(
    Math.max(
      0,
      all.findIndex((item) => item.kind !== 'prose' || item.text),
    ),
  );
  const title = items[0]?.kind === 'heading' ? items[0].text : undefined;
  const converted: Omit<Converted, 'gherkin'> = { steps: [], lost: [] };
  const scenarios: Scenario[] = [];
  const introduction: string[] = [];
  let prose: string[] = [];
  let section = 0;
  let inFinally = false;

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
      [prose, section, inFinally] = [[], 0, false];
    } else if (item.kind === 'step' && current) {
      current.body.push(...prose.filter(Boolean).map((line) => `# ${line}`));
      [prose, section] = [[], 0];
      const step = { text: tidyStep(item.text), place: item.place };
      inFinally = item.keyword === 'FINALLY' || (inFinally && item.keyword === 'AND');
      if (inFinally && REMOVAL.test(step.text)) continue;
      converted[inFinally ? 'lost' : 'steps'].push(step);
      current.body.push(`${inFinally ? '# FINALLY' : KEYWORDS[item.keyword]} ${step.text}`);
    }
  }
  scenarios.at(-1)?.description.push(...withoutLastHeadings(prose));

  const blocks = scenarios.map(({ name, description, body }) =>
    [
      `  Scenario: ${name}`,
      ...describe(description, '    '),
      ...body.map((line) => `    ${line}`),
      '',
    ].join('\n'),
  );
  const head = [`Feature: ${title ?? fallbackTitle}`, '', ...describe(introduction, '  ')];
  return { ...converted, gherkin: [...head, ...blocks].join('\n') };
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
