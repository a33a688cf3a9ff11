import { randomInt } from 'node:crypto';

/** Letters and digits only: Lua patterns in rules would read a `-` or a `.` as an operator. */
export const uniqueSuffix = (): string =>
  `x${randomInt(36 ** 8)
    .toString(36)
    .padStart(8, '0')}`;
