// Keeps what users and servers wrote as text, wherever it is shown.

import { stripVTControlCharacters } from 'node:util';
import { UNPRINTABLE } from '../../lib/system/unprintable';

/** Without what would steer a terminal, turn the text around, or make XML ill-formed. */
export const printable = (text: string): string =>
  stripVTControlCharacters(text).replace(UNPRINTABLE, '');

export const escapeHtml = (text: string): string =>
  printable(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | number | false | undefined | Content[];

/** A template that escapes all that is put in it, except other Html. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  const source = (value: Content): string => {
    if (Array.isArray(value)) return value.map(source).join('');
    if (value instanceof Html) return value.source;
    return value === false || value === undefined ? '' : escapeHtml(String(value));
  };
  return new Html(
    parts.map((part, index) => part.replace(/\n\s+/g, '\n') + source(values[index])).join(''),
  );
}
