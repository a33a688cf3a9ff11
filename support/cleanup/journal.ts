// What runs have created on live servers and not yet removed, so that `sweep` can finish the job.
import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { Broken } from '../errors';
import { startOf } from './process-start';
import { describe, type Resource } from './resource';

/** The first line of a journal. Each later line is `{"add": resource}` or `{"gone": resource}`. */
export interface Header {
  version: number;
  /** The server's address. */
  server: string;
  /** Its fingerprint. Version 1 has none, and its runs left no marks. */
  hostKey?: string;
  host: string;
  pid: number;
  /** Tells the process from a later one with the same id. */
  started: string;
  /** The run's temporary folder. */
  scratch: string;
}

export const VERSION = 2;

export function journalFolder(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'gitano-acl');
}

/** One process's journal for one server. The file exists only while something is outstanding. */
export class Journal {
  readonly header: Header;
  private readonly path = join(journalFolder(), `${randomUUID()}.jsonl`);
  private readonly outstanding = new Set<string>();

  constructor(server: string, scratch: string) {
    const { pid } = process;
    const started = startOf(pid) ?? '';
    this.header = { version: VERSION, server, host: hostname(), pid, started, scratch };
  }

  /** The record is on the disk when this returns. */
  add(resource: Resource): void {
    if (this.outstanding.size === 0) this.begin();
    this.append({ add: resource });
    this.outstanding.add(describe(resource));
  }

  gone(resource: Resource): void {
    if (!this.outstanding.delete(describe(resource))) return;
    if (this.outstanding.size === 0) rmSync(this.path, { force: true });
    else this.append({ gone: resource });
  }

  /** The file appears with its header, so `sweep` never takes a new one for an empty one. */
  private begin(): void {
    writing(() => {
      mkdirSync(journalFolder(), { recursive: true, mode: 0o700 });
      appendFileSync(`${this.path}.new`, `${JSON.stringify(this.header)}\n`);
      renameSync(`${this.path}.new`, this.path);
      sync(journalFolder());
    });
  }

  private append(record: { add: Resource } | { gone: Resource }): void {
    writing(() => {
      appendFileSync(this.path, `${JSON.stringify(record)}\n`);
      if ('add' in record) sync(this.path);
    });
  }
}

function sync(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function writing(write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new Broken(
      `Cannot write the cleanup journal: ${(error as Error).message}. Set XDG_STATE_HOME to a folder that you can write to.`,
    );
  }
}
