import { randomInt } from 'node:crypto';
import { digest } from '../../lib/system/digest';

const checkOf = (random: string): string => digest(random).slice(0, 4);

/** Letters and digits only: Lua patterns in rules would read a `-` or a `.` as an operator. */
export function uniqueSuffix(): string {
  const random = randomInt(36 ** 7)
    .toString(36)
    .padStart(7, '0');
  return `x${random}${checkOf(random)}`;
}

/** Whether a name holds some run's suffix. A person can copy one, so this is no ground for removal. */
export const isTestName = (name: string): boolean =>
  [...name.matchAll(/x(?=([0-9a-z]{7})([0-9a-f]{4}))/g)].some(
    ([, random = '', check]) => checkOf(random) === check,
  );
