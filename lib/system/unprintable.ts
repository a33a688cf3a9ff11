// Keeps text that others wrote, such as a commit's subject, from steering the reader's terminal.

/** Control characters but for tabs and line ends, and what turns text around or makes XML ill-formed. */
export const UNPRINTABLE =
  /(?![\t\n])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu;

/** Writes each as JSON does, as in `\u001b`, so JSON keeps its meaning. CSV keeps its CRLF. */
export const escapeUnprintable = (text: string): string =>
  text.replace(UNPRINTABLE, (char, at: number) =>
    text.startsWith('\r\n', at) ? char : char.split('').map(asEscape).join(''),
  );

const asEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** From now on, all text that is written to the stream is escaped. */
export function escapeAllWrites(stream: NodeJS.WriteStream): void {
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
  stream.write = (chunk: unknown, ...rest: unknown[]): boolean =>
    write(typeof chunk === 'string' ? escapeUnprintable(chunk) : chunk, ...rest);
}
