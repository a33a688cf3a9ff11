// Keeps what has been worked out, for open data that is written alike.

import { cached } from './lists';
import { isVariable } from './logic/variable';

const MOST_KEPT = 20_000;

export class Memo {
  private readonly known = new Map<string, unknown>();

  /** The parts must not change afterwards. */
  of<T>(parts: unknown[], work: () => T): T {
    if (this.known.size > MOST_KEPT) this.known.clear();
    return cached(this.known, parts.map(keyOf).join(), work) as T;
  }
}

const keys = new WeakMap<object, string>();
let count = 0;

/** A variable, or a map of files, is alike only to itself. */
function keyOf(data: unknown): string {
  if (typeof data !== 'object' || data === null) return JSON.stringify(data) ?? '';
  return cached(keys, data, () =>
    isVariable(data) || data instanceof Map
      ? `#${count++}`
      : `{${Object.entries(data)
          .map(([key, value]) => `${key}:${keyOf(value)}`)
          .join()}}`,
  );
}
