// The site's own words about its rules: the reasons that they give, or else the comments on them.
import { wrapped } from '../gherkin';
import { cached, unique, uniqueBy } from '../lists';
import type { Files, Verdict } from '../question';

const linesOf = new WeakMap<Files, Map<string, string[]>>();

/** In the order of the files. */
export function reasonsFor(files: Files, verdicts: (Verdict | undefined)[]): string[] {
  if (!linesOf.has(files)) linesOf.set(files, new Map());
  const rules = uniqueBy(verdicts, (one) => one?.decidedBy).sort((a, b) =>
    String(a?.decidedBy).localeCompare(String(b?.decidedBy), 'en', { numeric: true }),
  );
  const reasons = rules.flatMap((verdict) => {
    const [, file = '', number] = /^(.*):(\d+)$/.exec(verdict?.decidedBy ?? '') ?? [];
    const lines = cached(linesOf.get(files) as Map<string, string[]>, file, () =>
      (files.get(file) ?? '').split('\n'),
    );
    const at = Number(number) - 1;
    return lines[at]?.includes(`"${verdict?.reason}"`)
      ? (verdict?.reason ?? [])
      : commentOn(lines, at);
  });
  return unique(reasons).filter(Boolean);
}

/** The comment at the end of a line, or else the one that heads its block. */
function commentOn(lines: string[], at: number): string[] {
  const comments = [/\s#+(.*)/.exec(lines[at] ?? '')?.[1] ?? ''];
  if (!comments[0]) {
    while (/^\s+\S/.test(lines[at] ?? '')) at--;
    while (/^\s*#/.test(lines[--at] ?? ''))
      comments.unshift(lines[at]?.replace(/^\s*#+/, '') ?? '');
  }
  // A rule that is commented out is no prose, nor is a word to lint.
  const prose = comments.filter((text) => !/=|lint: ?accept/.test(text) && /\p{L}/u.test(text));
  return prose.length > 0 ? [prose.join(' ').trim()] : [];
}

export const quoted = (reasons: string[]): string[] =>
  reasons.length > 0
    ? wrapped(`The rules say: ${reasons.map((one) => `"${one}"`).join('; ')}.`)
    : [];
