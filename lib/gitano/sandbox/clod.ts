// Clod, the format of Gitano's .conf files. Gitano runs them as Lua; this reads the data subset.
import { checkEncoding } from '../lace/encoding';
import { LaceError, type Position } from '../lace/error';

/** Settings by dotted key. The items of a list are `key.i_1`, `key.i_2` and so on. */
export type Settings = Map<string, string>;

export const SETTING_KEY = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/;
const LIST_ITEM = /^(.*)\.i_(\d+)$/;
const GAP = /(?:[\s;]+|--\[(=*)\[[^]*?\]\1\]|--.*)/y;
const KEY = /([A-Za-z_][\w.]*)(\[\s*["']\*["']\s*\])?[ \t]*([=(]?)[ \t]*/y;
const VALUE =
  /"((?:[^"\\\n]|\\[^])*)"|'((?:[^'\\\n]|\\[^])*)'|\[(=*)\[\n?([^]*?)\]\3\]|(true|false|-?\d+(?:\.\d+)?)\b/y;
const CLOSE = /[ \t]*\)/y;
const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** One setting as it is written. */
export interface Assignment extends Position {
  key: string;
  /** It has `["*"]`, and so adds to a list. */
  isItem: boolean;
  value: string;
}

/** Throws LaceError. */
export function parseClod(source: string, file: string): Settings {
  const settings: Settings = new Map();
  const lengths = new Map<string, number>();
  for (const { key, isItem, value } of clodEntries(source, file)) {
    if (isItem) lengths.set(key, (lengths.get(key) ?? 0) + 1);
    settings.set(isItem ? `${key}.i_${lengths.get(key)}` : key, value);
  }
  return settings;
}

/** Throws LaceError. */
export function clodEntries(source: string, file: string): Assignment[] {
  checkEncoding(source, file);
  const entries: Assignment[] = [];
  let [at, line, lineStart] = [0, 1, 0];
  const here = (): Position => ({ file, line, column: at - lineStart + 1 });

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = at;
    const found = token.exec(source);
    for (const end = token.lastIndex; at < end;)
      if (source[at++] === '\n') [line, lineStart] = [line + 1, at];
    return found;
  }

  function fail(problem: string): never {
    throw new LaceError(here(), problem);
  }

  while (at < source.length) {
    if (take(GAP)) continue;
    const place = here();
    const [, key = '', list, opener] = take(KEY) ?? fail('expected a line like: some.key "value"');
    const [, double, single, , long, bare] =
      take(VALUE) ?? fail(`${key} needs a value in straight quotes`);
    if (opener === '(' && !take(CLOSE)) fail('expected )');
    const value = long ?? bare ?? unescape(double ?? single ?? '');
    entries.push({ ...place, key, isItem: list !== undefined, value });
  }
  return entries;
}

export function formatClod(settings: Settings): string {
  const quote = (text: string): string =>
    text.replace(/["\\]|[^ -~\x80-\uffff]/g, (char) =>
      char === '"' || char === '\\'
        ? `\\${char}`
        : `\\${String(char.charCodeAt(0)).padStart(3, '0')}`,
    );
  return [...settings]
    .map(([key, value]) => `${key.replace(LIST_ITEM, '$1["*"]')} "${quote(value)}"\n`)
    .join('');
}

/** The settings with each list gathered under its own key. */
export function gatherLists(settings: Settings): Map<string, string | string[]> {
  const gathered = new Map<string, string | string[]>();
  for (const [key, value] of settings) {
    const list = LIST_ITEM.exec(key)?.[1];
    const items = list === undefined ? undefined : gathered.get(list);
    if (Array.isArray(items)) items.push(value);
    else gathered.set(list ?? key, list === undefined ? value : [value]);
  }
  return gathered;
}

export function listOf(settings: Settings, key: string): string[] {
  return [gatherLists(settings).get(key) ?? []].flat();
}

/** A copy of the settings in which the list `key` holds just `items`. */
export function withList(settings: Settings, key: string, items: string[]): Settings {
  return new Map([
    ...[...settings].filter(([other]) => LIST_ITEM.exec(other)?.[1] !== key),
    ...items.map((item, index): [string, string] => [`${key}.i_${index + 1}`, item]),
  ]);
}

function unescape(text: string): string {
  return text.replace(/((?:\\\d{1,3})+)|\\([^])/g, (_, bytes: string | undefined, char: string) =>
    bytes
      ? Buffer.from(bytes.split('\\').slice(1).map(Number)).toString()
      : (ESCAPES[char] ?? char),
  );
}
