// The few lines that GitHub Actions shows on a job's page.
import { appendFileSync } from 'node:fs';
import { failuresOf, messageOf } from './failures';
import { scenariosIn, type Results } from './results';
import { printable } from './text';
import { caveats, isDoubt, particulars, tally, untried, verdictOn } from './verdict';

const MARKS = { proved: '✅', failed: '❌', review: '⚠️', untried: '⚠️' };
const MOST_ITEMS = 20;
const MOST_LETTERS = 300;

export function summarise(results: Results): void {
  const { tone, headline } = verdictOn(results);
  const failures = failuresOf(results).map(
    ([{ feature, scenario, step }, ...rest]) =>
      `${scenario.name} (${feature.uri}:${step.line}${rest.length > 0 ? `, and ${rest.length} more` : ''}): ${messageOf(step)}`,
  );
  append([
    `## ${MARKS[tone]} ${headline}`,
    `Scenarios: ${tally(scenariosIn(results.features))}.`,
    particulars(results)
      .map(([label, value]) => `- **${label}:** ${plain(value)}`)
      .join('\n'),
    ...list('Failures', [...results.problems, ...failures]),
    ...list(
      'To look at',
      scenariosIn(results.features)
        .filter(isDoubt)
        .map(({ name }) => name),
    ),
    ...list('Not checked', [...untried(results), ...caveats(results)]),
  ]);
}

export function summariseNothing(reason: string): void {
  append([`## ${MARKS.failed} Nothing was tested`, plain(reason)]);
}

function list(title: string, items: string[]): string[] {
  const shown = items.slice(0, MOST_ITEMS).map((item) => `- ${plain(item)}`);
  if (items.length > MOST_ITEMS)
    shown.push(`- and ${items.length - MOST_ITEMS} more, on the policy page`);
  return items.length > 0 ? [`### ${title}`, shown.join('\n')] : [];
}

function plain(text: string): string {
  const line = printable(text).replace(/\s+/g, ' ').trim();
  const short = line.length > MOST_LETTERS ? `${line.slice(0, MOST_LETTERS)}…` : line;
  return short
    .replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`)
    .replace(/[\\`*_[\]|~$]|^[#+-]/g, '\\$&');
}

function append(blocks: string[]): void {
  const path = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (path) appendFileSync(path, `${blocks.join('\n\n')}\n\n`);
  } catch (error) {
    process.stderr.write(
      `gitano-acl: GITHUB_STEP_SUMMARY cannot be written: ${(error as Error).message}\n`,
    );
  }
}
