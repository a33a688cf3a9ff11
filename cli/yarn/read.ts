// Reads yarn: Markdown whose code blocks hold scenarios.
import { isUtf8 } from 'node:buffer';

export type Item =
  | { kind: 'heading' | 'prose' | 'scenario'; text: string }
  | { kind: 'implements' }
  | { kind: 'step'; keyword: string; text: string; place: string };

const STEP = /^(ASSUMING|GIVEN|WHEN|THEN|FINALLY|AND)\s+(.*)$/;

/** Whatever an editor saved: UTF-8 or UTF-16, with or without a byte-order mark, or Latin-1. */
export function decode(bytes: Buffer, file: string): string {
  const raw = bytes.toString('latin1');
  if (/^(\xfe\xff|\0)/.test(raw)) return new TextDecoder('utf-16be').decode(bytes);
  if (/^(\xff\xfe|[^]\0)/.test(raw)) return new TextDecoder('utf-16le').decode(bytes);
  // Western text has its accents one or two at a time, and none that pair up as UTF-8.
  const foreign = isUtf8(bytes)
    ? raw.indexOf('\0')
    : raw.search(/[\x80-\xff]{4}|\xc3[\x80-\xbf]|\0/);
  if (foreign >= 0) {
    const line = raw.slice(0, foreign).split('\n').length;
    throw new Error(
      `${file}:${line}: this is not text in UTF-8, UTF-16 or Latin-1. Save the file as UTF-8.`,
    );
  }
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'windows-1252').decode(bytes);
}

export function readYarn(source: string, file: string): Item[] {
  const lines = source
    .normalize()
    .replaceAll('\u00a0', ' ')
    .split(/\r\n?|\n/)
    .map((line) => line.replace(/^ {0,3}\t/, '    ').trimEnd());
  const items: Item[] = [];
  let mode: 'steps' | 'skip' | 'prose' = 'prose';
  let fenced = false;

  function code(text: string, place: string): void {
    const [, keyword, rest = ''] = STEP.exec(text) ?? [];
    const last = items.at(-1);
    if (/^(IMPLEMENTS|EXAMPLE)\b/.test(text)) {
      if (text.startsWith('IMPLEMENTS')) items.push({ kind: 'implements' });
      mode = 'skip';
    } else if (/^SCENARIO(\s|$)/.test(text)) {
      items.push({ kind: 'scenario', text: text.slice('SCENARIO'.length).trim() });
      mode = 'steps';
    } else if (mode === 'skip') {
      return;
    } else if (keyword) {
      if (!items.some(({ kind }) => kind === 'scenario'))
        throw new Error(`${place}: this step comes before any SCENARIO.`);
      items.push({ kind: 'step', keyword, text: rest, place });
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
      code(line.trim(), `${file}:${index + 1}`);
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
