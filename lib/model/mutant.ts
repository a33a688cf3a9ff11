// Small mistakes in a site's rules, which its features should notice.

import type { Files } from './question';
import type { Site } from './site';

export type Mutation =
  | 'drop rule'
  | 'flip verdict'
  | 'drop condition'
  | 'negate condition'
  | 'widen match'
  | 'narrow match'
  | 'widen permission'
  | 'narrow permission'
  | 'swap neighbours'
  | 'extra allow';

export interface Mutant {
  kind: Mutation;
  file: string;
  line: number;
  /** The lines that change, by number. Undefined drops a line, and line 0 goes before the first. */
  edits: [line: number, text: string | undefined][];
}

/** A line that can decide a request. */
export interface RuleLine {
  file: string;
  line: number;
  text: string;
  /** It is about something that the search does not follow, so it is never called unreachable. */
  isOpaque?: true;
}

/** What `coverage` and `mutate` need of a kind of server, beyond its sites. */
export interface Mutator {
  rules(site: Site): RuleLine[];
  mutants(site: Site, withExtraAllows: boolean): Mutant[];
  /** An error that the mutant has for some requests only, and that the original has not. */
  errorIn?(original: Site, mutant: Site): string | undefined;
}

/** The mutated text of the mutant's file. */
export function applyMutant({ file, edits }: Mutant, files: Files): string {
  const lines: (string | undefined)[] = [undefined, ...(files.get(file) ?? '').split('\n')];
  for (const [line, text] of edits) lines[line] = text;
  return lines.filter((text) => text !== undefined).join('\n');
}

export function diffOf({ file, edits }: Mutant, files: Files): string {
  const lines = (files.get(file) ?? '').split('\n');
  return edits
    .flatMap(([line, text]) => [
      ...(line > 0 ? [`-${lines[line - 1]}`] : []),
      ...(text === undefined ? [] : text.split('\n').map((one) => `+${one}`)),
    ])
    .join('\n');
}
