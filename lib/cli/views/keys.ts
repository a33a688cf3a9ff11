// Who can log in, and with which keys.

import { whyLockedOut } from '../../model/keys';
import { withAccess, type Matrix } from '../../model/matrix';
import type { Key } from '../../model/question';

export const keyWords = ({ fingerprint, file }: Key): string =>
  fingerprint ? `${fingerprint} (${file})` : file;

/** A row for each key of those who may do something here, and for all who cannot log in. */
export function keyRows(matrix: Matrix, withFiles: boolean): [user: string, text: string][] {
  const { people } = matrix;
  if (!people.some(({ keys }) => keys?.length)) return [];
  const hasAccess = withAccess(matrix);
  return people.flatMap(({ name, keys = [], isNew, isPublic }, at): [string, string][] => {
    const why = whyLockedOut(keys);
    if (why) return [[name, `CANNOT LOG IN: ${why}`]];
    if (isNew || isPublic || !(hasAccess.has(at) || people.length === 1)) return [];
    if (keys.length === 0) return [[name, 'has no key file, and cannot log in until there is one']];
    return keys.map((key) => [
      name,
      key.problem
        ? `${keyWords(key)} does not work: ${key.problem}`
        : (!withFiles && key.fingerprint) || keyWords(key),
    ]);
  });
}
