// The page's shell, and the pieces that its parts are built from.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { html, Html, type Content } from '../text';

/** End tags that HTML does without, line breaks between blocks, and empty classes. They add up on a large site. */
const NEEDLESS =
  /\s*<\/(td|th|tr|li|dt|dd)>\s*|\n+(?=<\/?(details|summary|div|table|tr|td|th|ul|li|p|dl|dt|dd)\b)| class="\s*"/g;

/** A whole page in one file, which may run no script and fetch nothing. */
export function frame(title: string, body: Html): string {
  const style = new Html(`<style>${readFileSync(join(__dirname, 'style.css'), 'utf8')}</style>`);
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${style}
      </head>
      <body>
        ${body}
      </body>
    </html>`.source.replace(NEEDLESS, '');
}

export const part = (id: string, title: string, body: Content): Html =>
  html`<section id="${id}">
    <h2>${title}</h2>
    ${body}
  </section>`;

export const listed = (items: Content[]): Content[] =>
  items.map((item, at) => [at > 0 && ', ', item]);

/** The first few, and a fold with the rest. */
export const firstOf = (items: Content[], most: number): Content =>
  items.length <= most + 1
    ? listed(items)
    : html`${listed(items.slice(0, most))}
        <details class="more">
          <summary>and ${items.length - most} more</summary>
          ${listed(items.slice(most))}
        </details>`;

export const bullets = (items: Content[]): Html =>
  html`<ul>
    ${items.map((item) => html`<li>${item}</li>`)}
  </ul>`;

export const definitions = (pairs: [term: string, meaning: Content][]): Html =>
  html`<dl>
    ${pairs.map(
      ([term, meaning]) =>
        html`<dt>${term}</dt>
          <dd>${meaning}</dd>`,
    )}
  </dl>`;
