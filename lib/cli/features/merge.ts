// Brings one feature file up to date, and keeps every part of it that a person wrote or edited.

import { createHash } from 'node:crypto';
import { cached, unique } from '../../model/lists';

export interface Merged {
  /** Undefined if nothing is left of the file. */
  text?: string;
  /** Titles of the scenarios that are new or rewritten, and of those that go. */
  changed: string[];
  /** The same for doubts, which come and go with people too, and so put no feature out of date. */
  doubts: string[];
  /** Titles of edited scenarios that the rules have outdated. A new one stands beside each. */
  outdated: string[];
}

const HEADING = /^\s*(Scenario|Scenario Outline|Scenario Template|Example|Background|Rule):(.*)/m;
const HEAD = 'the introduction';

/** A formatter may change the spacing of a block, and leave its sum as it was. */
export const sumOf = (block: string): string =>
  createHash('sha256').update(block.replace(/\s+/g, ' ').trim()).digest('hex').slice(0, 12);

const titleOf = (block: string): string => HEADING.exec(block)?.[2]?.trim() ?? HEAD;
const isDoubt = (block: string): boolean => /^\s*@review\b/.test(block);

/** `wanted` is the head and the scenarios as they should be. `written` has the sums of those that were written last. */
export function merge(current: string, wanted: string[], written: Set<string>): Merged {
  const blocks = current.trim() ? blocksOf(current) : [];
  const present = new Map(blocks.map((block) => [sumOf(block), block]));
  const [sums, titles] = [new Set(wanted.map(sumOf)), new Set([HEAD, ...wanted.map(titleOf)])];

  /** A person's blocks, by the title of the wanted one that they follow or stand for. */
  const theirs = new Map<string, string[]>();
  const removed: string[] = [];
  let place = HEAD;
  for (const block of blocks) {
    if (titles.has(titleOf(block))) place = titleOf(block);
    if (sums.has(sumOf(block))) continue;
    if (written.has(sumOf(block))) removed.push(block);
    else cached(theirs, place, () => []).push(block);
  }
  const isMinor = (block: string): boolean =>
    titleOf(block) === HEAD ? wanted.slice(1).every(isDoubt) : isDoubt(block);
  const listed = (all: string[]): Pick<Merged, 'changed' | 'doubts'> => ({
    changed: unique(all.filter((block) => !isMinor(block)).map(titleOf)),
    doubts: unique(all.filter(isMinor).map(titleOf)),
  });
  if (wanted.length === 0 && theirs.size === 0) return { ...listed(removed), outdated: [] };

  const [added, outdated]: [string[], string[]] = [[], []];
  const result = (wanted.length > 0 ? wanted : blocks.slice(0, 1)).flatMap((block) => {
    const [sum, title] = [sumOf(block), titleOf(block)];
    const own = theirs.get(title) ?? [];
    theirs.delete(title);
    const isEdited = own.some((one) => titleOf(one) === title);
    if (isEdited && title === HEAD) return own;
    if (present.has(sum)) return [present.get(sum) as string, ...own];
    // An edited scenario stands for the written one, and a doubt that was deleted is settled.
    if (written.has(sum) && (isEdited || isDoubt(block))) return own;
    if (isEdited) outdated.push(title);
    added.push(block);
    return [block, ...own];
  });
  const text = result.map((block) => `${block.replace(/\r\n/g, '\n').trimEnd()}\n`).join('\n');
  return {
    text: current.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text,
    ...listed([...added, ...removed]),
    outdated,
  };
}

/** The head, and each scenario with the tags and comments above it. */
function blocksOf(text: string): string[] {
  const lines = text.split('\n');
  const starts = [0];
  let fence: string | undefined;
  for (const [index, line] of lines.entries()) {
    const mark = /^\s*("""|```)/.exec(line)?.[1];
    if (mark && (fence ?? mark) === mark) fence = fence ? undefined : mark;
    if (fence || !HEADING.test(line)) continue;
    let start = index;
    while (/^\s*[@#]/.test(lines[start - 1] ?? '')) start--;
    starts.push(start);
  }
  return starts.map((start, index) => lines.slice(start, starts[index + 1]).join('\n'));
}
