// What runs have created on live servers and not yet removed, so that `sweep` can finish the job.
import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { outputOf } from '../../process/child';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';

/** Something on the server, by its real name. A membership is of a site's own group. */
export type Thing =
  { kind: Kind; name: string } | { kind: 'membership'; name: string; group: string };

/** The first line of a journal. Each later line is `{"add": thing}` or `{"gone": thing}`. */
export interface Header {
  version: number;
  server: string;
  host: string;
  pid: number;
  /** Tells the process from a later one with the same id. */
  started: string;
  /** The run's temporary folder. */
  scratch: string;
}

const VERSION = 1;

export const describe = (thing: Thing): string =>
  thing.kind === 'membership'
    ? `membership of ${thing.name} in ${thing.group}`
    : `${thing.kind} ${thing.name}`;

function journalFolder(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'gitano-acl');
}

/** One process's journal for one server. The file exists only while something is outstanding. */
export class Journal {
  private readonly path = join(journalFolder(), `${randomUUID()}.jsonl`);
  private readonly outstanding = new Set<string>();
  private readonly header: Header;

  constructor(server: string, scratch: string) {
    const { pid } = process;
    this.header = {
      version: VERSION,
      server,
      host: hostname(),
      pid,
      started: startOf(pid) ?? '',
      scratch,
    };
  }

  add(thing: Thing): void {
    this.append([...(this.outstanding.size === 0 ? [this.header] : []), { add: thing }]);
    this.outstanding.add(describe(thing));
  }

  gone(thing: Thing): void {
    if (!this.outstanding.delete(describe(thing))) return;
    if (this.outstanding.size === 0) rmSync(this.path, { force: true });
    else this.append([{ gone: thing }]);
  }

  private append(records: object[]): void {
    try {
      mkdirSync(journalFolder(), { recursive: true, mode: 0o700 });
      appendFileSync(this.path, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
    } catch (error) {
      throw new Broken(
        `Cannot write the cleanup journal: ${(error as Error).message}. Set XDG_STATE_HOME to a folder that you can write to.`,
      );
    }
  }
}

export function journalPaths(): string[] {
  const names = existsSync(journalFolder()) ? readdirSync(journalFolder()) : [];
  return names.filter((name) => name.endsWith('.jsonl')).map((name) => join(journalFolder(), name));
}

export function readJournal(path: string): { header: Header; things: Thing[] } {
  // A last line with no newline was cut short, so what it announced was never created.
  const lines = readFileSync(path, 'utf8').split('\n').slice(0, -1);
  const [header, ...records] = lines.map((line) => JSON.parse(line) as unknown) as [
    Header?,
    ...{ add?: Thing; gone?: Thing }[],
  ];
  if (header?.version !== VERSION) {
    throw new Broken(
      `it is not a journal of version ${VERSION}; a newer gitano-acl may have written it`,
    );
  }
  const things = new Map<string, Thing>();
  for (const { add, gone } of records) {
    if (add) things.set(describe(add), add);
    if (gone) things.delete(describe(gone));
  }
  return { header, things: [...things.values()] };
}

/** A run on another machine cannot be seen from here, and so counts as still going. */
export function isRunning({ host, pid, started }: Header): boolean {
  return host !== hostname() || startOf(pid) === started;
}

/** When a process started, or undefined if it has ended. */
function startOf(pid: number): string | undefined {
  try {
    if (existsSync('/proc/self/stat')) {
      const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ');
      return fields[0] === 'Z' ? undefined : fields[19];
    }
    const env = { PATH: process.env.PATH, TZ: 'UTC' };
    return outputOf('ps', ['-o', 'lstart=', '-p', String(pid)], env).trim();
  } catch {
    return undefined;
  }
}
