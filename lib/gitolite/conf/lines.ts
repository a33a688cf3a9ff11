// The lines of a conf in the order in which Gitolite meets them, after its Explode.pm and its sugar.
import { posix } from 'node:path';
import { textOf } from '../../system/bytes';

/** Contents by path in a gitolite-admin checkout. Both have a character for each byte. */
export type Files = ReadonlyMap<string, string>;

export const MAIN_CONF = 'conf/gitolite.conf';

export interface Line {
  /** Such as `conf/gitolite.conf`. */
  file: string;
  line: number;
  /** With no comment, and single spaces. A subconf's own groups have their prefix. */
  text: string;
  /** The name of the subconf that it stands in, if any. */
  subconf?: string;
  /** For `include` and `subconf`: the files that it brings in. None is read twice. */
  included?: string[];
}

const INCLUDE = /^(include|subconf) (?:(\S+) )?(["'])(.+)\3$/;

export function linesOf(files: Files): Line[] {
  const lines = withoutBlocks(expandMacros(joinContinued(explode(files))));
  return lines.map((line) => ({ ...line, text: textOf(line.text) }));
}

function explode(files: Files): Line[] {
  const lines: Line[] = [];
  const seen = new Set([MAIN_CONF]);
  const ownGroups = new Set<string>();
  function read(file: string, subconf?: string): void {
    for (const [index, raw] of (files.get(file) ?? '').split('\n').entries()) {
      const text = subconf ? prefixGroups(tidy(raw), subconf, ownGroups) : tidy(raw);
      if (!text) continue;
      const [, keyword, name, , glob] = INCLUDE.exec(text) ?? [];
      const included: string[] = [];
      lines.push({ file, line: index + 1, text, subconf, ...(glob && { included }) });
      for (const path of glob ? matching(files, glob) : []) {
        if (seen.has(path)) continue;
        seen.add(path);
        included.push(path);
        read(path, keyword === 'subconf' ? (name ?? posix.basename(path, '.conf')) : subconf);
      }
    }
  }
  read(MAIN_CONF);
  return lines;
}

/** Perl's \s knows no no-break space. */
function tidy(raw: string): string {
  return raw
    .replace(/^((?:"[^"]*"|[^#"])*)#.*/s, '$1')
    .replace('=', ' = ')
    .replace(/[ \t\r\f\v]+/g, ' ')
    .replace(/^ | $/g, '');
}

function prefixGroups(text: string, subconf: string, ownGroups: Set<string>): string {
  const own = (group: string): string => `@${subconf}.${group.slice(1)}`;
  const words = text.split(' ');
  const prefixed = words.map((word) =>
    word[0] === '@' && ownGroups.has(own(word)) ? own(word) : word,
  );
  if (/^@\S+ = /.test(text)) ownGroups.add((prefixed[0] = own(words[0] ?? '')));
  return prefixed.join(' ');
}

/** As Perl's glob: each word and each choice in braces in turn, and then by name whatever the case. */
function matching(files: Files, glob: string): string[] {
  return glob.split(' ').flatMap((word) => {
    const [, before, choices, after] = /^(.*?)\{([^{}]*)\}(.*)$/.exec(word) ?? [];
    if (choices !== undefined)
      return choices.split(',').flatMap((choice) => matching(files, before + choice + after));
    const path = posix.isAbsolute(word) ? word : posix.join('conf', word);
    if (!/[*?[]/.test(path)) return files.has(path) ? [path] : [];
    const pattern = new RegExp(`^${path.replace(/\[!?(?:\w-\w|[\w.])+-?\]|\W/g, toRegExp)}$`);
    return [...files.keys()]
      .filter((name) => pattern.test(name))
      .sort((a, b) => compare(a.toLowerCase(), b.toLowerCase()) || compare(a, b));
  });
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

function toRegExp(token: string): string {
  if (token.length > 1)
    return token.replace('!', '^').replace(/(\w)-(\w)/g, (all, a, b) => (a > b ? '' : all));
  return { '*': '[^/]*', '?': '[^/]' }[token] ?? `\\${token}`;
}

function joinContinued(lines: Line[]): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const last = joined.at(-1);
    if (last?.text.endsWith('\\')) last.text = tidy(last.text.slice(0, -1) + line.text);
    else joined.push(line);
  }
  return joined;
}

/** A macro's lines keep the place of its definition, as they do in Gitolite's own traces. */
function expandMacros(lines: Line[]): Line[] {
  const macros = new Map<string, Line[]>();
  let body: Line[] | undefined;
  const outside = lines.filter((line) => {
    const [, name, first] = /^macro (\w+) ?(.*)/.exec(line.text) ?? [];
    if (name) macros.set(name, (body = first ? [{ ...line, text: first }] : []));
    else if (!body) return true;
    else if (line.text === 'end') body = undefined;
    else body.push(line);
    return false;
  });
  return outside.flatMap((line) => {
    const words = (line.text.match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map(unquote);
    const fill = (text: string): string => text.replace(/%(\d+)/g, (all, n) => words[+n] ?? all);
    return macros.get(words[0] ?? '')?.map((own) => ({ ...own, text: fill(own.text) })) ?? line;
  });
}

export const unquote = (text: string): string => text.replace(/^["'](.*)["']$/, '$1');

function withoutBlocks(lines: Line[]): Line[] {
  let isInside = false;
  return lines.filter(({ text }) => {
    const isSkipped = isInside || /^= begin (testconf|template-data)$/.test(text);
    isInside = isSkipped && text !== '= end';
    return !isSkipped;
  });
}
