// The forms of output. In each of them, a user's text stays text.
import { once } from 'node:events';
import { Option, type Command } from 'commander';

const TITLES = { json: 'JSON', markdown: 'Markdown', csv: 'CSV' };
export type Formats = Partial<Record<keyof typeof TITLES, boolean>>;

export function addFormats(command: Command, ...names: (keyof Formats)[]): Command {
  for (const [at, name] of names.entries())
    command.addOption(
      new Option(`--${name}`, `print the result as ${TITLES[name]}`).conflicts(names.slice(0, at)),
    );
  return command;
}

/** Prints no faster than the reader takes it. */
export async function pour(texts: Iterable<string> | AsyncIterable<string>): Promise<void> {
  for await (const text of texts)
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export const terminalWidth = (): number => Math.max(process.stdout.columns || 80, 60);

/** Lines of at most `width`, where the words allow it. */
export function wrap(text: string, width: number): string[] {
  const line = text.replace(/\p{Cc}/gu, '?');
  return line.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{1,${width}}`, 'g')) ?? [''];
}

/** Wraps a text beside its `start`. */
export const hanging = (start: string, text: string, width: number): string[] =>
  wrap(text, Math.max(width - start.length, 20)).map(
    (line, at) => (at === 0 ? start : ' '.repeat(start.length)) + line,
  );

export const markdownText = (text: string): string =>
  text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*_[\]<>|~&#!$@]/g, '\\$&');

export const markdownList = (items: string[]): string =>
  items.map((text) => `- ${markdownText(text)}`).join('\n');

/** The cells are Markdown already. */
export const markdownTable = (headings: string[], rows: string[][]): string =>
  [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

/** A JSON object of lists, an item to a line. Each list comes in batches, as it may not fit in memory. */
export function* asJson(
  lists: Record<string, Iterable<object[]>>,
  rest: object,
): Generator<string> {
  yield '{\n';
  for (const [name, batches] of Object.entries(lists)) {
    let comma = '';
    yield `  "${name}": [`;
    for (const batch of batches) {
      if (batch.length === 0) continue;
      yield comma + batch.map((item) => `\n    ${JSON.stringify(item)}`).join();
      comma = ',';
    }
    yield `${comma && '\n  '}],\n`;
  }
  yield `${JSON.stringify(rest, undefined, 2).slice(2)}\n`;
}

/** The date comes last, and is the one cell that a spreadsheet should take for a date. */
export const csvLine = (cells: (string | undefined)[], date = ''): string =>
  `${cells.map(csvCell).join()},${date}\r\n`;

/** A leading `'` keeps a spreadsheet from reading a name as a formula, a number, a date or a truth value. */
function csvCell(text = ''): string {
  const isMisread =
    /^[\s=+@'-]|^[\d.,:/%e+ -]*\d[\d.,:/%e+ -]*$|^(true|false)$|^(\d+[ ./-]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?\d*$/i.test(
      text,
    ) && !/^(?!true$|false$)[a-z]+$/i.test(text);
  const safe = isMisread ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
