// Access as tables, for people: who down the side, actions across, a tick or a cross in each cell.

import { MOVES } from '../../model/action';
import { placeWords } from '../../model/action-words';
import { fold, isDirect, type Tick } from '../../model/fold';
import { cached, some } from '../../model/lists';
import { MOST_IN_FULL, peopleNamer } from '../../model/set-words';
import type { Listing } from '../listing';
import type { Origin } from '../versions';
import { hanging, markdownList, markdownTable, markdownText, wrap } from './formats';
import { keyRows } from './keys';

/** A table in words. What a person may do without a ref stands once, beside their name. */
interface Grid {
  title: string;
  /** The headings of `once`. */
  headings: string[];
  rows: {
    who: string;
    once: string[];
    lines: [refs: string, ...marks: string[]][];
    also: string;
  }[];
  /** The rules that the ticks are numbered by. */
  rules: [mark: string, rule: string][];
}

const SHORT_MOVES = ['create', 'push', 'force', 'delete'];
const NOBODY_ELSE = 'Anyone who is not listed may do nothing there.';
const INDIRECT = '~';
const ON_INDIRECT = `${INDIRECT} marks what is allowed only indirectly: by several requests, in another's name, or by a feature that goes past the rules.`;
const LEGEND = 'To push is to fast-forward, and to force is to force-push.';

/** In full, each repository and person is named, and each tick has the number of its rule. */
function gridsOf(listing: Listing, inFull: boolean): Grid[] {
  const name = peopleNamer(listing.people, inFull ? MOST_IN_FULL : undefined);
  return fold(listing, inFull).map(({ places, rows }) => {
    const rules = new Map<string, number>();
    const indirect = new Set<string | undefined>();
    function mark(tick: Tick): string {
      if (!tick) return '✗';
      if (tick.isIndirect) indirect.add(tick.rule);
      const number = tick.rule ? cached(rules, tick.rule, () => rules.size + 1) : '';
      return `${tick.isIndirect ? INDIRECT : '✓'}${number}`;
    }
    const hasStart = rows[0]?.startPush !== undefined;
    return {
      title: some(places.map(placeWords), inFull ? Infinity : undefined),
      headings: hasStart ? ['read', 'start a push'] : ['read'],
      rows: rows.map((row) => ({
        who: name(row.people()),
        once: [row.read, ...(hasStart ? [row.startPush ?? false] : [])].map(mark),
        lines: row.lines.map(({ refs, ticks }): Grid['rows'][0]['lines'][0] => [
          refs,
          ...ticks.map(mark),
        ]),
        also: row.also
          .map(({ actions, tick }) =>
            inFull || !isDirect(tick) ? `${actions} ${mark(tick)}` : actions,
          )
          .join('; '),
      })),
      rules: [...rules].map(([rule, number]) => [
        `${indirect.has(rule) ? INDIRECT : '✓'}${number} by `,
        rule,
      ]),
    };
  });
}

const hasRefs = ({ rows }: Grid): boolean => rows.some(({ lines }) => lines.length > 0);
function notesOf({ people, places, notes }: Listing): string[] {
  const hasIndirect = places.some(({ rows }) =>
    rows.some(({ rights }) => rights[0]?.some(({ isIndirect }) => isIndirect)),
  );
  return [
    ...(hasIndirect ? [ON_INDIRECT] : []),
    ...(people.length > 1 ? [NOBODY_ELSE] : []),
    ...notes,
  ];
}

export function asText(listing: Listing, width: number, inFull: boolean, origin?: Origin): string {
  const grids = gridsOf(listing, inFull);
  const keys = keyRows(listing, inFull);
  const nameWidth = Math.min(longest(keys.map(([user]) => user)), 20);
  const keyLines = keys.flatMap(([user, text]) =>
    hanging(`  ${wrap(user, width).join().padEnd(nameWidth)}  `, text, width),
  );
  const notes = [...(grids.some(hasRefs) ? [LEGEND] : []), ...notesOf(listing)];
  return [
    origin ? wrap(`Access by ${origin.words}.`, width) : [],
    ...grids.map((grid) => textOf(grid, width)),
    keys.length > 0 ? ['keys', ...keyLines] : [],
    notes.flatMap((note) => wrap(note, width)),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => line.trimEnd()).join('\n'))
    .join('\n\n');
}

const longest = (texts: string[]): number =>
  texts.reduce((most, { length }) => Math.max(most, length), 4);

function textOf(grid: Grid, width: number): string[] {
  const { title, headings, rows, rules } = grid;
  const moves = hasRefs(grid) ? SHORT_MOVES : [];
  const room = width - [...headings, ...moves].join('  ').length - 6;
  const names = longest(rows.map(({ who }) => who));
  const refs = longest(rows.flatMap(({ lines }) => lines.map(([text]) => text)));
  const refsWidth = moves.length > 0 ? Math.min(refs, Math.max(room >> 1, room - names)) : 0;
  const whoWidth = Math.min(names, room - refsWidth);
  const under = (titles: string[], cells: string[] = []): string[] =>
    titles.map(({ length }, at) => {
      const cell = cells[at] ?? '';
      return (cell.length < length ? ' '.repeat((length - 1) >> 1) + cell : cell).padEnd(length);
    });
  const line = (who = '', once?: string[], [text = '', ...marks]: string[] = []): string =>
    ['', who.padEnd(whoWidth), ...under(headings, once)]
      .concat(moves.length > 0 ? [text.padEnd(refsWidth), ...under(moves, marks)] : [])
      .join('  ');
  const body = rows.flatMap(({ who, once, lines, also }) => {
    const left = wrap(who, whoWidth);
    const right = lines.flatMap(([text, ...marks]) =>
      wrap(text, refsWidth).map((part, at) => (at === 0 ? [part, ...marks] : [part])),
    );
    return [
      ...Array.from({ length: Math.max(left.length, right.length) }, (_, at) =>
        line(left[at], at === 0 ? once : [], right[at]),
      ),
      ...(also ? hanging('      also: ', also, width) : []),
    ];
  });
  return [
    ...wrap(title, width),
    line('who', headings, ['refs', ...moves]),
    ...body,
    ...rules.flatMap(([mark, rule]) => hanging(`  ${mark}`, rule, width)),
  ];
}

export function asMarkdown(listing: Listing, origin?: Origin): string {
  const tables = gridsOf(listing, true).flatMap((grid) => {
    const headings = [
      'who',
      ...grid.headings,
      ...(hasRefs(grid) ? ['refs', ...MOVES] : []),
      'also',
    ];
    const rows = grid.rows.flatMap(({ who, once, lines, also }) =>
      (lines.length > 0 ? lines : [[]]).map((line, at) =>
        (at === 0 ? [who, ...once, ...line, also] : ['', ...once.map(() => ''), ...line, '']).map(
          markdownText,
        ),
      ),
    );
    const rules = markdownList(grid.rules.map((parts) => parts.join('')));
    return [`### ${markdownText(grid.title)}`, markdownTable(headings, rows), rules];
  });
  const keys = keyRows(listing, true).map((row) => row.map(markdownText));
  return [
    origin && markdownText(`Access by ${origin.words}.`),
    ...tables,
    ...(keys.length > 0 ? ['### Keys', markdownTable(['who', 'key'], keys)] : []),
    markdownList(notesOf(listing)),
  ]
    .filter(Boolean)
    .join('\n\n');
}
