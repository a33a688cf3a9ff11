// Markdown, as features' descriptions have it.
import { createRequire } from 'node:module';
import type MarkdownIt from 'markdown-it';
import { Html, printable } from '../text';

let parser: ReturnType<typeof MarkdownIt> | undefined;

/** Raw HTML and backslashes stay text, and nothing is fetched. */
export function prose(markdown: string): Html {
  if (!markdown.trim()) return new Html('');
  parser ??= makeParser();
  return new Html(parser.render(printable(dedent(markdown))));
}

export function dedent(text: string): string {
  const indent = /^[ \t]*/.exec(text)?.[0] ?? '';
  return text.replace(new RegExp(`^${indent}`, 'gm'), '');
}

const asWritten = (tokens: { markup: string }[], at: number): string => tokens[at]?.markup ?? '';

function makeParser(): ReturnType<typeof MarkdownIt> {
  const markdown = (createRequire(__filename)('markdown-it') as typeof MarkdownIt)().disable([
    'image',
    'escape',
    'entity',
  ]);
  Object.assign(markdown.renderer.rules, {
    // The page's outline is its features and rules.
    heading_open: () => '<p class="heading">',
    heading_close: () => '</p>',
    // Two patterns such as `a/*, b/*` are no emphasis.
    em_open: asWritten,
    em_close: asWritten,
  });
  return markdown;
}
