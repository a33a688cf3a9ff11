// Reads the journals on this machine.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { journalFolder, VERSION, type Header } from './journal';
import { startOf } from './process-start';
import { describe, isResource, type Resource } from './resource';

export interface RecordedRun {
  path: string;
  header: Header;
  /** What it created, or was about to, and did not remove. */
  resources: Resource[];
  /** When it last wrote, in milliseconds. */
  written: number;
}

/** Goes on past what it cannot read, and tells `complain`. */
export function recordedRuns(complain: (problem: string) => void): RecordedRun[] {
  const names = existsSync(journalFolder()) ? readdirSync(journalFolder()) : [];
  const paths = names
    .filter((name) => name.endsWith('.jsonl'))
    .map((name) => join(journalFolder(), name));
  return paths.flatMap((path) => {
    try {
      return readJournal(path, complain) ?? [];
    } catch (error) {
      // Unless its run has just finished.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        complain(`Cannot read ${path}, so it was left as it is: ${(error as Error).message}`);
      return [];
    }
  });
}

/** A run on another machine cannot be seen from here, and counts as going if it wrote after `cutoff`. */
export function isGoing({ header, written }: RecordedRun, cutoff = -Infinity): boolean {
  return header.host === hostname() ? startOf(header.pid) === header.started : written > cutoff;
}

function readJournal(path: string, complain: (problem: string) => void): RecordedRun | undefined {
  const written = statSync(path).mtimeMs;
  // A last line with no newline was cut short, so what it announced was never created.
  const [header, ...records] = readFileSync(path, 'utf8').split('\n').slice(0, -1).map(parse);
  if (!header) return void rmSync(path, { force: true });
  if (!isHeader(header)) {
    throw new Error(
      `it is not a journal of version 1 or ${VERSION}. Unless a newer gitano-acl wrote it, delete it and use --older-than.`,
    );
  }
  const resources = new Map<string, Resource>();
  for (const [index, { add, gone }] of records.entries()) {
    if (isResource(add)) resources.set(describe(add), add);
    else if (isResource(gone)) resources.delete(describe(gone));
    else complain(`Line ${index + 2} of ${path} is not a record, and was passed over.`);
  }
  return { path, header, resources: [...resources.values()], written };
}

function parse(line: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(line)) as Record<string, unknown>;
  } catch {
    return {};
  }
}

function isHeader(record: object): record is Header {
  const { version, server, host, scratch } = record as Partial<Header>;
  const isWhole = [server, host, scratch].every((field) => typeof field === 'string');
  return isWhole && (version === 1 || version === VERSION);
}
