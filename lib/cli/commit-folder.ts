// A temporary folder that holds the files of one commit at a time, and nothing that leads out of it.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { atExit } from '../system/exit';
import { removeFolder } from '../system/folders';
import type { Entry, History } from './history';

/** The commit holds no admin checkout that can be read. */
export class NoCheckout extends Error {}

/** The text of a file that takes the place of a link that leads out of the commit. */
export const NOT_FOLLOWED = 'This is a link to something that the commit does not hold.\n';

export class CommitFolder {
  readonly top = realpathSync(mkdtempSync(join(tmpdir(), 'gitano-acl-commit-')));
  private readonly forget = atExit(() => removeFolder(this.top));
  /** The files that it holds, unless it holds links too. */
  private held?: Entry[] = [];

  /** Call `remove` when done. */
  constructor(readonly history: History) {}

  /** Where the next commit has the same folders and no links, only what differs is written. */
  async fill(entries: Entry[]): Promise<void> {
    const odd = entries.find(({ path }) => /(^|\/)(\.{0,2}|\.git)(\/|$)/i.test(path));
    if (odd) throw new NoCheckout(`Git would not check out the path ${JSON.stringify(odd.path)}.`);
    const blobs = await this.history.read(entries);
    const links = entries.filter(({ isLink }) => isLink);
    const folders = foldersOf(entries);
    if (!this.held || links.length > 0 || foldersOf(this.held).join('\0') !== folders.join('\0')) {
      this.empty();
      for (const folder of folders) mkdirSync(this.at(folder), { recursive: true });
    }
    const old = new Map(this.held?.map(({ path, blob }) => [path, blob]));
    for (const { path, isLink, blob } of entries) {
      if (!isLink && old.get(path) !== blob)
        writeFileSync(this.at(path), blobs.get(blob) as Buffer);
      old.delete(path);
    }
    for (const path of old.keys()) unlinkSync(this.at(path));
    this.held = links.length > 0 ? undefined : entries;

    // Links are made last, so that nothing is written through one.
    for (const { path, blob } of links) symlinkSync(blobs.get(blob) as Buffer, this.at(path));
    const leadsOut = (link: Buffer): boolean =>
      !existsSync(link) || !`${realpathSync.native(link)}/`.startsWith(`${this.top}/`);
    for (const link of links.map(({ path }) => this.at(path)).filter(leadsOut)) {
      unlinkSync(link);
      writeFileSync(link, NOT_FOLLOWED, { flag: 'wx' });
    }
  }

  remove(): void {
    this.forget();
    removeFolder(this.top);
  }

  private empty(): void {
    for (const name of readdirSync(this.top, 'latin1'))
      rmSync(this.at(name), { recursive: true, force: true });
    this.held = [];
  }

  private at(path: string): Buffer {
    return Buffer.concat([Buffer.from(`${this.top}/`), Buffer.from(path, 'latin1')]);
  }
}

const foldersOf = (entries: Entry[]): string[] =>
  [...new Set(entries.map(({ path }) => dirname(path)))].sort();
