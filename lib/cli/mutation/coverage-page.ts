import { escapeHtml } from '../../../support/report/text';
import { count } from '../../model/lists';
import type { RuleLine } from '../../model/mutant';
import type { Scenario } from '../scenario-pool/messages';

export interface Covered extends RuleLine {
  /** Those in which it decided. */
  scenarios: Scenario[];
  /** No request gets to it, so no scenario can. */
  unreachable: boolean;
}

const STYLE = `
  body { font: 15px/1.5 system-ui, sans-serif; margin: 2em }
  table { border-collapse: collapse; width: 100% }
  td { padding: 0 .6em; vertical-align: top }
  td:first-child { color: #666; text-align: right; width: 2em }
  td:last-child { width: 18em }
  code { white-space: pre-wrap }
  .decided { background: #e3f6e5 }
  .unreachable { background: #eee }
  .never { background: #fde2e1; font-weight: bold }`;

/** The rule files, each rule marked with the scenarios in which it decided. */
export function coveragePage(
  summary: string,
  textOf: (file: string) => string,
  rules: Covered[],
): string {
  const byPlace = new Map(rules.map((rule) => [`${rule.file}:${rule.line}`, rule]));
  const sections = [...new Set(rules.map(({ file }) => file))].map((file) => {
    const rows = textOf(file)
      .trimEnd()
      .split('\n')
      .map((text, index) => row(index + 1, text, byPlace.get(`${file}:${index + 1}`)));
    return `<h2>${escapeHtml(file)}</h2>\n<table>\n${rows.join('\n')}\n</table>`;
  });
  const head = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Rule coverage</title><style>${STYLE}</style>`;
  return [head, '<h1>Rule coverage</h1>', `<p>${escapeHtml(summary)}</p>`, ...sections, ''].join(
    '\n',
  );
}

function row(line: number, text: string, rule: Covered | undefined): string {
  const [style, remark] = rule ? markFor(rule) : ['', ''];
  return `<tr class="${style}"><td>${line}<td><code>${escapeHtml(text)}</code><td>${remark}`;
}

function markFor({ scenarios, unreachable }: Covered): [style: string, remark: string] {
  if (unreachable) return ['unreachable', 'unreachable'];
  if (scenarios.length === 0) return ['never', 'never decided'];
  const items = scenarios.map(
    ({ name, location }) => `<li>${escapeHtml(name)} <small>${escapeHtml(location)}</small>`,
  );
  const summary = `<summary>${count(items.length, 'scenario')}</summary>`;
  return ['decided', `<details>${summary}<ul>${items.join('')}</ul></details>`];
}
