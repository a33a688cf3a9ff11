// The log in each form, a commit at a time.

import type { Difference } from '../../model/compare';
import { count } from '../../model/lists';
import { commitWords, dayOf, type Commit } from '../../system/checkout/history';
import { note } from '../output';
import { beyondLines, changeBlocks, changeParagraphs } from './changes';
import { changedEntries, changeLists, COLUMNS, type Entry } from './entries';
import {
  asJson,
  csvLine,
  markdownList,
  markdownText,
  terminalWidth,
  wrap,
  type Formats,
} from './formats';

/** A commit that changed access, or that never came into force. */
export interface Logged {
  commit: Commit;
  difference?: Difference;
  refusal?: string;
}

interface About extends Formats {
  head: Commit;
  since?: string;
  until?: string;
  user?: string;
  repository?: string;
  /** It is complete once the entries have been read. */
  notes: Set<string>;
}

type View = (entries: AsyncIterable<Logged>, about: About) => AsyncIterable<string>;

export const logView: View = (entries, about) =>
  (about.json ? json : about.csv ? csv : about.markdown ? markdown : text)(entries, about);

function headingOf({ head, since, until, user, repository }: About): string {
  const limits = Object.entries({ for: user, in: repository, from: since, to: until });
  const words = limits.flatMap(([word, value]) => (value ? ` ${word} ${value}` : [])).join('');
  return `Changes of access${words}, along the first parent of ${commitWords(head)}.`;
}

const titleOf = (commit: Commit): string =>
  [dayOf(commit), commit.id.slice(0, 12), `${commit.author}:`, commit.subject].join(' ');
const remarksOf = ({ difference, refusal }: Logged): string[] => [
  ...(refusal ? [refusal] : []),
  ...(difference ? beyondLines(difference) : []),
];
const totalOf = (listed: number): string =>
  listed > 0 ? `${count(listed, 'commit')} listed.` : 'No commit changed access.';

async function* text(entries: AsyncIterable<Logged>, about: About): AsyncIterable<string> {
  const width = terminalWidth();
  const inFull = Boolean(about.user ?? about.repository);
  const paragraph = (lines: string[]): string => `${lines.join('\n')}\n`;
  let listed = 0;
  yield paragraph([...wrap(headingOf(about), width), '']);
  for await (const entry of entries) {
    listed++;
    const blocks = entry.difference ? changeBlocks(entry.difference, width - 2, inFull) : [];
    const lines = [...blocks, ...remarksOf(entry).map((remark) => wrap(remark, width - 2))].flat();
    yield paragraph([...wrap(titleOf(entry.commit), width), ...lines.map((one) => `  ${one}`), '']);
  }
  yield paragraph([...about.notes, totalOf(listed)].flatMap((one) => wrap(one, width)));
}

async function* markdown(entries: AsyncIterable<Logged>, about: About): AsyncIterable<string> {
  let listed = 0;
  yield `${markdownText(headingOf(about))}\n\n`;
  for await (const entry of entries) {
    listed++;
    const { commit, difference, refusal = '' } = entry;
    const body = [markdownText(refusal), ...(difference ? changeParagraphs(difference) : [])];
    yield [`### ${markdownText(titleOf(commit))}`, ...body.filter(Boolean), ''].join('\n\n');
  }
  yield `${totalOf(listed)}\n\n${markdownList([...about.notes])}\n`;
}

async function* json(entries: AsyncIterable<Logged>, about: About): AsyncIterable<string> {
  let comma = '';
  yield '{"commits": [\n';
  for await (const { commit, difference, refusal } of entries) {
    const lists = difference ? changeLists(difference) : { gained: [], lost: [], keys: [] };
    const { id, date: time, author, subject } = commit;
    const facts = { commit: id, date: dayOf(commit), time, author, subject };
    yield comma;
    yield* asJson(lists, { ...facts, uncompared: difference?.beyond, error: refusal });
    comma = ',';
  }
  const { head, notes } = about;
  const origin = { words: commitWords(head), commit: head.id, date: dayOf(head) };
  yield `],${JSON.stringify({ notes: [...notes], origin }, undefined, 2).slice(1)}\n`;
}

async function* csv(entries: AsyncIterable<Logged>, about: About): AsyncIterable<string> {
  const columns = [...COLUMNS, 'previously' as const];
  yield csvLine(['change', ...columns, 'keys', 'remark', 'author', 'subject', 'commit'], 'date');
  for await (const logged of entries) {
    const { commit, difference } = logged;
    const line = (change: string, entry: Partial<Entry>, remark = ''): string =>
      csvLine(
        [change, ...columns.map((column) => entry[column]), entry.keys?.join(' '), remark].concat([
          commit.author,
          commit.subject,
          commit.id,
        ]),
        dayOf(commit),
      );
    for (const remark of remarksOf(logged)) yield line('unknown', {}, remark);
    for (const { user, key, isGain } of difference?.keys ?? [])
      yield line(
        isGain ? 'key added' : 'key removed',
        { user, keys: [key.fingerprint ?? ''] },
        key.file,
      );
    for (const [change, gains] of [
      ['gained', true],
      ['lost', false],
    ] as const)
      for (const batch of difference ? changedEntries(difference, gains) : [])
        yield batch.map((entry) => line(change, entry)).join('');
  }
  for (const one of [headingOf(about), ...about.notes]) note(one);
}
