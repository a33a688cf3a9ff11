// An rc file from a snapshot's facts. Each of them is quoted, so none is run.

import type { RcValue } from '../../model/snapshot';

const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

function literal(value: RcValue): string {
  if (typeof value === 'string') return quoted(value);
  if (Array.isArray(value)) return `[${value.map(literal).join()}]`;
  return `+{${Object.entries(value).flat().map(literal).join()}}`;
}

export const rcFileOf = ({ UNSAFE_PATT, ...rest }: Record<string, RcValue>): string =>
  `%RC = %{ ${literal(rest)} };\n${UNSAFE_PATT ? `$UNSAFE_PATT = ${literal(UNSAFE_PATT)};\n` : ''}1;\n`;
