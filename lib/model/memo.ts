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

let count = 0;
const keys = new WeakMap<object, string>();
/** Short keys are quicker to look up. */
const numbers = new Map<string, string>();

/** A variable, or a map of files, is alike only to itself. */
function keyOf(data: unknown): string {
  if (typeof data !== 'object' || data === null) return JSON.stringify(data) ?? '';
  return cached(keys, data, () => {
    if (isVariable(data) || data instanceof Map) return `#${count++}`;
    const parts = Object.entries(data).map(([key, value]) => `${key}:${keyOf(value)}`);
    return cached(numbers, parts.join(), () => `#${count++}`);
  });
}
