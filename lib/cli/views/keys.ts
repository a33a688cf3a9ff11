// Who can log in, and with which keys.
import { whyLockedOut } from '../../model/keys';
import type { Key } from '../../model/question';
import type { Access } from '../../model/survey';

export const keyWords = ({ fingerprint, file }: Key): string =>
  fingerprint ? `${fingerprint} (${file})` : file;

/** A row for each key of those who may do something here, and for all who cannot log in. */
export function keyRows(
  { people, repositories }: Access,
  withFiles: boolean,
): [user: string, text: string][] {
  if (!people.some(({ keys }) => keys?.length)) return [];
  const hasAccess = new Set<number>();
  for (const { rows, rowOf } of repositories) {
    if (hasAccess.size >= people.length) break;
    const isAllowed = rows.map(({ verdicts }) => verdicts[0]?.some(({ allowed }) => allowed));
    for (const at of people.keys()) if (isAllowed[rowOf[at] as number]) hasAccess.add(at);
  }
  return people.flatMap(({ name, keys = [], toCome, isPublic }, at): [string, string][] => {
    const why = whyLockedOut(keys);
    if (why) return [[name, `CANNOT LOG IN: ${why}`]];
    if (toCome || isPublic || !(hasAccess.has(at) || people.length === 1)) return [];
    if (keys.length === 0) return [[name, 'has no key file, and cannot log in until there is one']];
    return keys.map((key) => [
      name,
      key.problem
        ? `${keyWords(key)} does not work: ${key.problem}`
        : (!withFiles && key.fingerprint) || keyWords(key),
    ]);
  });
}
