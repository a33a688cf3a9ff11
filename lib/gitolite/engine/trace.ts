// Reads what Gitolite's access() said, and finds the lines of the conf behind it.
import { posix } from 'node:path';
import { cached } from '../../model/lists';
import { textOf } from '../../system/bytes';
import type { Files } from '../conf/statements';

export interface AccessCall {
  repository: string;
  /** The public is `daemon` or `gitweb`. */
  user: string;
  /** As for `gitolite access`: R, W, +, C (create a ref), D, M (merge), or ^C (create the repository). */
  perm: string;
  /** A full ref, a `VREF/...`, or `any` for the check that comes before git starts. */
  ref: string;
  /** Supposes that a missing repository exists, and that this user (or with '', nobody) made it. */
  creator?: string;
  /** What its creator has granted, such as `READERS ann bob`. */
  roles?: string[];
  /** Supposes that the user is in just these groups. */
  groups?: string[];
}

export interface RuleLine {
  file: string;
  line: number;
  /** The line as it is written, with single spaces. */
  text: string;
}

export interface AccessResult {
  /** A VREF that no rule matches is allowed. */
  allowed: boolean;
  /** Gitolite's own words. */
  said: string;
  /** Absent when no rule decided. */
  rule?: RuleLine;
  /** Gitolite's number for that rule. */
  order?: number;
  /** The rules for this user and repository that Gitolite met, in order: one for each refex. */
  steps: (RuleLine & { result: (typeof RESULTS)[keyof typeof RESULTS] })[];
}

const RESULTS = {
  d: 'skipped, as no ref is known yet',
  r: 'another ref',
  p: 'too weak',
  D: 'denies',
  A: 'allows',
} as const;

/** The place of each rule by Gitolite's number for it, from its file `rule_info`. */
export function placesIn(ruleInfo: string, files: Files): Map<string, RuleLine> {
  const lines = new Map<string, string[] | undefined>();
  return new Map(
    [...ruleInfo.matchAll(/^(\d+)\t(.+)\t(\d+)$/gm)].map(([, number = '', name = '', line]) => {
      const file = posix.isAbsolute(name) ? name : posix.join('conf', name);
      const text =
        cached(lines, file, () => files.get(file)?.split('\n'))?.[Number(line) - 1] ?? '';
      return [number, { file, line: Number(line), text: textOf(text).trim().replace(/\s+/g, ' ') }];
    }),
  );
}

export function verdictOf(
  ref: string,
  said: string,
  trace: string,
  places: Map<string, RuleLine>,
): AccessResult {
  const steps = [...trace.matchAll(/(\d+) \w*(\w)/g)].flatMap(([, number = '', letter]) => {
    const place = places.get(number);
    return place ? { ...place, result: RESULTS[letter as keyof typeof RESULTS] } : [];
  });
  const isOpenVref = ref.startsWith('VREF/') && said.endsWith('DENIED by fallthru');
  const [, order = ''] = /(\d+) \w*[DA]$/.exec(trace) ?? [];
  const allowed = isOpenVref || !said.includes('DENIED');
  return {
    allowed,
    said,
    rule: places.get(order),
    order: order ? Number(order) : undefined,
    steps,
  };
}

/** Such as `denied by conf/gitolite.conf:17  - master = @interns`. */
export function formatVerdict({ allowed, rule, said }: AccessResult): string {
  const effect = allowed ? 'allowed' : 'denied';
  if (rule) return `${effect} by ${textOf(rule.file)}:${rule.line}  ${rule.text}`;
  if (said.endsWith('by existence')) return 'denied, as the repository exists';
  return `${effect}, as no rule ${allowed ? 'denies' : 'allows'} it (fallthru)`;
}

export function formatSteps({ steps }: AccessResult): string {
  const lines = steps.map(
    ({ file, line, text, result }) => `${textOf(file)}:${line}  ${text}  (${result})`,
  );
  return [...new Set(lines)].join('\n');
}
