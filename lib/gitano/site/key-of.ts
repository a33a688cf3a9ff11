// A key for caches, which is the same for open data that is written alike.

import { cached } from '../../model/lists';
import { isVariable } from '../../model/logic/variable';

const keys = new WeakMap<object, string>();
let count = 0;

/** The data must not change afterwards. A variable, or a map of files, is alike only to itself. */
export function keyOf(data: unknown): string {
  if (typeof data !== 'object' || data === null) return JSON.stringify(data) ?? '';
  return cached(keys, data, () =>
    isVariable(data) || data instanceof Map
      ? `#${count++}`
      : `{${Object.entries(data)
          .map(([key, value]) => `${key}:${keyOf(value)}`)
          .join()}}`,
  );
}
