// Reads yarn: Markdown whose code blocks hold scenarios.
import { isUtf8 } from 'node:buffer';
import type { Keyword } from '../../../support/shell/implementations';

export interface Step {
  kind: 'step';
  /** For an AND, that of the step before. */
  keyword: Keyword;
  isAnd: boolean;
  text: string;
  place: string;
}

export interface Section {
  kind: 'implements';
  /** The keyword and the pattern. */
  header: string;
  script: string[];
  place: string;
}

export type Item = { kind: 'heading' | 'prose' | 'scenario'; text: string } | Step | Section;

const STEP = /^(ASSUMING|GIVEN|WHEN|THEN|FINALLY|AND)\s+(.*)$/;

export function decode(bytes: Buffer, file: string): string {
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new Error(`${file}: this is not text in UTF-8. Save the file as UTF-8.`);
  return new TextDecoder().decode(bytes);
}

export function readYarn(source: string, file: string): Item[] {
  const written = source.split(/\r\n?|\n/).map(expandTabs);
  const lines = written.map((line) => line.normalize().replaceAll('\u00a0', ' ').trimEnd());
  const items: Item[] = [];
  let mode: 'steps' | 'skip' | 'prose' = 'prose';
  let fenced = false;
  /** The IMPLEMENTS whose script is being read, and how far its first line is indented. */
  let open: { script: string[]; margin: number } | undefined;

  function code(line: string, place: string): void {
    const text = line.trim();
    const [, keyword, rest = ''] = STEP.exec(text) ?? [];
    const last = items.at(-1);
    if (/^(IMPLEMENTS|EXAMPLE)\b/.test(text)) {
      mode = 'skip';
      if (text.startsWith('EXAMPLE')) return;
      open = { script: [], margin: line.search(/\S/) };
      const header = text.slice('IMPLEMENTS'.length).trim();
      items.push({ kind: 'implements', header, script: open.script, place });
    } else if (/^SCENARIO(\s|$)/.test(text)) {
      items.push({ kind: 'scenario', text: text.slice('SCENARIO'.length).trim() });
      mode = 'steps';
    } else if (mode === 'skip') {
      return;
    } else if (keyword) {
      const before = items.findLast(({ kind }) => kind === 'scenario' || kind === 'step');
      if (!before) throw new Error(`${place}: this step comes before any SCENARIO.`);
      const isAnd = keyword === 'AND';
      const continued = before.kind === 'step' ? before.keyword : 'GIVEN';
      const own = isAnd ? continued : (keyword as Keyword);
      items.push({ kind: 'step', keyword: own, isAnd, text: rest, place });
      mode = 'steps';
    } else if (text.startsWith('...') && (last?.kind === 'step' || last?.kind === 'scenario')) {
      last.text += ` ${text.slice(3).trim()}`;
    } else if (mode === 'steps') {
      throw new Error(
        `${place}: "${text}" is not a step. Start it with GIVEN, WHEN, THEN or AND, or with ... to continue the line above.`,
      );
    } else {
      items.push({ kind: 'prose', text: `  ${text}` });
    }
  }

  const hasFront = lines[0] === '---' && /^\w+:/.test(lines[1] ?? '');
  const body = hasFront
    ? lines.findIndex((line, index) => index > 0 && /^(---|\.\.\.)$/.test(line)) + 1
    : 0;
  lines.forEach((line, index) => {
    if (open && continuesScript(line, open.margin, fenced))
      return void open.script.push(line && (written[index] ?? '').slice(fenced ? 0 : 4));
    open = undefined;
    const last = items.at(-1);
    const heading = (
      index < body
        ? /^title:\s*["']?(.*?)["']?$/
        : index === 0
          ? /^[%#]+\s+(.*?)[\s#]*$/
          : /^#+\s+(.*?)[\s#]*$/
    ).exec(line)?.[1];
    if (/^(```|~~~)/.test(line)) {
      [fenced, mode] = [!fenced, 'prose'];
    } else if (line === '') {
      if (last?.kind === 'prose' && last.text) items.push({ kind: 'prose', text: '' });
    } else if (index >= body && (fenced || /^ {4}/.test(line))) {
      code(line, `${file}:${index + 1}`);
    } else if (heading || index >= body) {
      if (/^SCENARIO\s/.test(line.trim()) || (mode === 'steps' && STEP.test(line.trim())))
        throw new Error(
          `${file}:${index + 1}: yarn would take this line for prose. Indent it by four spaces.`,
        );
      mode = 'prose';
      if (heading) items.push({ kind: 'heading', text: heading });
      else if (/^(=+|-{2,})$/.test(line) && last?.kind === 'prose' && last.text)
        last.kind = 'heading';
      else items.push({ kind: 'prose', text: line });
    }
  });
  return items;
}

/** A script runs to the end of its code block, or to the next IMPLEMENTS or SCENARIO. */
function continuesScript(line: string, margin: number, fenced: boolean): boolean {
  if (fenced ? /^(```|~~~)/.test(line) : /^ {0,3}\S/.test(line)) return false;
  return !new RegExp(`^ {0,${margin}}(IMPLEMENTS|SCENARIO)(\\s|$)`).test(line);
}

/** To stops of four, as yarn's Markdown does, in scripts too. */
function expandTabs(line: string): string {
  return line.replace(/([^\t]*)\t/g, (_, text: string) => text.padEnd((text.length | 3) + 1));
}
