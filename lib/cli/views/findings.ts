// Lint's findings as text, and as GitHub's annotations.

import { relative } from 'node:path';
import { chainWords } from '../../model/detours';
import { errorsFirst, TITLES, type Finding } from '../../model/finding';
import { groupBy } from '../../model/lists';

/** Up to so many findings of one cause are listed in full. */
const MOST_ALIKE = 3;
/** Of each check but errors, so many causes are listed. */
const MOST_CAUSES = 10;

/** A finding, and those that it stands for. */
export interface Fold {
  first: Finding;
  alike: Finding[];
  /** Findings of the same check, with further causes. */
  unlike: Finding[];
}

export const unfolded = (findings: Finding[]): Fold[] =>
  errorsFirst(findings).map((first) => ({ first, alike: [], unlike: [] }));

export function folded(findings: Finding[]): Fold[] {
  const folds = new Map<Finding, Fold>();
  for (const ofCheck of groupBy(findings, ({ check }) => check)) {
    const own = groupBy(ofCheck, ({ cause, message }) => cause ?? message).flatMap((same) =>
      same.length > MOST_ALIKE || same[0].chain
        ? { first: same[0], alike: same.slice(1), unlike: [] }
        : unfolded(same),
    );
    const rest = ofCheck[0].severity === 'error' ? [] : own.splice(MOST_CAUSES);
    (own.at(-1) as Fold).unlike = rest.flatMap(({ first, alike }) => [first, ...alike]);
    for (const fold of own) folds.set(fold.first, fold);
  }
  return errorsFirst(findings).flatMap((one) => folds.get(one) ?? []);
}

export function foldAsText(fold: Fold): string[] {
  const { file, line, column, severity, message, check } = fold.first;
  const label = severity === 'warning' ? '' : `${severity}: `;
  return [
    `${file}:${line}:${column}: ${label}${message} [${check}]`,
    ...others(fold).map((text) => `    ${text}`),
  ].map(printable);
}

function others({ first, alike, unlike }: Fold): string[] {
  const places = (some: Finding[]): string =>
    some
      .slice(0, MOST_ALIKE)
      .map(({ file, line }) => `${file}:${line}`)
      .join(', ') + (some.length > MOST_ALIKE ? ', ...' : '');
  return [
    ...(first.chain ? chainWords(first.chain) : []),
    ...(alike.length > 0 ? [`and ${alike.length} more like it: ${places(alike)}`] : []),
    ...(unlike.length > 0
      ? [`and ${unlike.length} more of ${first.check}: ${places(unlike)}`]
      : []),
  ];
}

/** A finding for programs. */
export function findingAsJson({ chain, ...finding }: Finding): object {
  const title = TITLES[finding.check];
  return { ...finding, title, ...(chain && { steps: chainWords(chain) }) };
}

/** A file's name may hold a newline, or a terminal's escape. */
const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);

/** `workspace` is the folder from which GitHub names files. */
export function foldAsAnnotation(fold: Fold, workspace: string): string {
  const { file, line, column, severity, message, check } = fold.first;
  const escape = (text: string, special: RegExp): string =>
    text.replace(special, encodeURIComponent);
  const path = escape(relative(workspace, file), /[%\r\n:,]/g);
  const text = escape([message, ...others(fold)].join('\n'), /[%\r\n]/g);
  const title = escape(`${TITLES[check]} [${check}]`, /[%:,]/g);
  const level = severity === 'note' ? 'notice' : severity;
  return `::${level} file=${path},line=${line},col=${column},title=${title}::${text}`;
}
