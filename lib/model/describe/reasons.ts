// The site's own words about its rules: the reasons that they give, or else the comments on them.

import type { ActionName } from '../action';
import { wrapped } from '../gherkin';
import { cached, unique, uniqueBy } from '../lists';
import { FALSE } from '../logic/formula';
import { anyone } from '../people';
import type { Files, Verdict } from '../question';
import type { Site } from '../site';
import { linesOf, verbsIn } from '../verbs';
import { waysFor, type Area } from './areas';

const texts = new WeakMap<Files, Map<string, string[]>>();

/** Those of the rules that allow one of these actions in an area. */
export function reasonsIn(site: Site, area: Area, actions: ActionName[]): string[] {
  const scene = { person: anyone(site), repository: area.repository };
  const ways = verbsIn([site], area.repository)
    .filter(({ action }) => actions.includes(action.name))
    .flatMap((verb) => waysFor(site, scene, verb).slice(0, 1));
  const allowing = linesOf(ways).filter(
    ({ when, verdict }) => verdict?.allowed && area.simplified(when) !== FALSE,
  );
  return reasonsFor(
    site.files,
    allowing.map(({ verdict }) => verdict),
  );
}

/** In the order of the files. */
function reasonsFor(files: Files, verdicts: (Verdict | undefined)[]): string[] {
  const known = cached(texts, files, () => new Map<string, string[]>());
  const rules = uniqueBy(verdicts, (one) => one?.decidedBy).sort((a, b) =>
    String(a?.decidedBy).localeCompare(String(b?.decidedBy), 'en', { numeric: true }),
  );
  const reasons = rules.flatMap((verdict) => {
    const [, file = '', number] = /^(.*):(\d+)$/.exec(verdict?.decidedBy ?? '') ?? [];
    const lines = cached(known, file, () => (files.get(file) ?? '').split('\n'));
    const at = Number(number) - 1;
    return lines[at]?.includes(`"${verdict?.reason}"`)
      ? (verdict?.reason ?? [])
      : commentOn(lines, at);
  });
  // A comment of one word is only a heading.
  return unique(reasons).filter((reason) => /\S\s+\S/.test(reason));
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
