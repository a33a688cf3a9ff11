// Access as tables, for people: who down the side, actions across, a tick or a cross in each cell.
import type { Access } from '../../old/model';
import { fold, type Block } from './fold';
import { markdownText, wrap } from './words';

const HEADINGS: Record<string, string> = {
  'fast-forward': 'push',
  'force-push': 'force',
  'start-push': 'start a push',
};
const NOBODY_ELSE = 'Anyone who is not listed may do nothing there.';
const mark = (cell?: boolean): string => (cell === undefined ? '' : cell ? '✓' : '✗');
const hasRefs = ({ columns }: Block): boolean => columns.includes('create');

/** `inFull` gives every name, and the rules. */
export function asText(access: Access, width: number, inFull: boolean): string {
  const blocks = fold(access, inFull ? Infinity : undefined);
  const legend = blocks.some(hasRefs)
    ? ' To push is to fast-forward, and to force is to force-push.'
    : '';
  const notes = [(access.people.length > 1 ? NOBODY_ELSE : '') + legend, ...access.notes];
  return [
    ...blocks.map((block) => textOf(block, width, inFull)),
    notes.flatMap((note) => wrap(note, width)),
  ]
    .map((lines) => lines.map((line) => line.trimEnd()).join('\n'))
    .join('\n\n');
}

function textOf(block: Block, width: number, inFull: boolean): string[] {
  const { repositories, columns, rows } = block;
  const headings = columns.map((column) => HEADINGS[column] ?? column);
  const room = width - headings.join('  ').length - 6;
  const longest = (texts: string[]): number =>
    texts.reduce((most, { length }) => Math.max(most, length), 3);
  const refsWidth = hasRefs(block)
    ? Math.min(longest(rows.flatMap(({ lines }) => lines.map(({ refs }) => refs))), room >> 1)
    : 0;
  const whoWidth = Math.min(longest(rows.map(({ people }) => people)), room - refsWidth);
  const line = (who = '', refs = '', cells: string[] = []): string =>
    ['', who.padEnd(whoWidth), ...(refsWidth ? [refs.padEnd(refsWidth)] : []), ...cells].join('  ');
  const centred = (cell: boolean | undefined, index: number): string => {
    const { length } = headings[index] as string;
    return mark(cell)
      .padStart((length + 1) >> 1)
      .padEnd(length);
  };
  const body = rows.flatMap(({ people, lines, also, rules }) => {
    const left = wrap(people, whoWidth);
    const right = lines.flatMap(({ refs, cells }) =>
      wrap(refs, refsWidth || 1).map((text, index) => ({
        text,
        cells: index === 0 ? cells.map(centred) : [],
      })),
    );
    const below = [
      ...(also ? [`also: ${also}`] : []),
      ...(inFull ? rules.map((rule) => `by ${rule}`) : []),
    ];
    return [
      ...Array.from({ length: Math.max(left.length, right.length) }, (_, at) =>
        line(left[at], right[at]?.text, right[at]?.cells),
      ),
      ...below.flatMap((text) => wrap(text, width - 6)).map((text) => `      ${text}`),
    ];
  });
  return [...wrap(repositories, width), line('who', 'refs', headings), ...body];
}

/** A block as headings and rows, for a renderer that wraps its own cells. */
export function gridOf(block: Block): { headings: string[]; rows: (string | boolean)[][] } {
  const refsCell = (text: string): string[] => (hasRefs(block) ? [text] : []);
  return {
    headings: ['who', ...refsCell('refs'), ...block.columns, 'also', 'allowed by'],
    rows: block.rows.flatMap(({ people, lines, also, rules }) =>
      lines.map(({ refs, cells }, index) => [
        people,
        ...refsCell(refs),
        ...cells.map((cell) => cell ?? ''),
        ...(index === 0 ? [also, rules.join('; ')] : ['', '']),
      ]),
    ),
  };
}

export function asMarkdown(access: Access): string {
  const line = (cells: (string | boolean)[]): string =>
    `| ${cells.map((cell) => (typeof cell === 'string' ? markdownText(cell) : mark(cell))).join(' | ')} |`;
  const tables = fold(access, Infinity).map((block) => {
    const { headings, rows } = gridOf(block);
    return `### ${markdownText(block.repositories)}\n\n${[headings, headings.map(() => '---'), ...rows].map(line).join('\n')}`;
  });
  const notes = [...(access.people.length > 1 ? [NOBODY_ELSE] : []), ...access.notes];
  return [...tables, notes.map((note) => `- ${markdownText(note)}`).join('\n')].join('\n\n');
}
