// The admin checkout that a commit holds.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  statSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { kindOfCheckout, openCheckout, type Checkout } from '../../support/servers';
import { atExit } from '../system/exit';
import { removeFolder } from '../system/folders';
import { History, type Commit, type Entry } from './history';
import { OWN_RULESET } from './options';

/** A checkout, and the commit that it is from, if any. */
export interface Version extends Checkout {
  commit?: Commit;
}

/** A commit's files, in a temporary folder. */
export interface Unpacked extends Version {
  /** The top of the commit. */
  top: string;
  /** The admin checkout in it. */
  folder: string;
}

/** The commit holds no admin checkout that can be read. */
export class NoCheckout extends Error {}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The checkout lies where `near` does in the repository, or in `ruleset` there, or at the top. */
export async function withRevision<T>(
  revision: string,
  near: string,
  use: (unpacked: Unpacked) => T | Promise<T>,
): Promise<T> {
  const history = await History.of(near);
  const id = await history.resolve(revision);
  // A revision may name a tree, which has no commit.
  const [commit] = await history.commits('--max-count=1', id);
  return unpacked(history, id, revision, (files) => use({ ...files, commit }));
}

export const checkoutAt = (revision: string, near: string): Promise<Version> =>
  withRevision(revision, near, ({ kind, files, commit }) => ({ kind, files, commit }));

export const checkoutOf = (history: History, commit: Commit): Promise<Version> =>
  unpacked(history, commit.id, commit.id, ({ kind, files }) => ({ kind, files, commit }));

async function unpacked<T>(
  history: History,
  id: string,
  name: string,
  use: (unpacked: Unpacked) => T | Promise<T>,
): Promise<T> {
  const entries = await history.entries(id);
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'gitano-acl-commit-')));
  const forget = atExit(() => removeFolder(top));
  try {
    write(top, entries);
    const { prefix } = history;
    const folder = [join(top, prefix), join(top, prefix, OWN_RULESET), top].find(kindOfCheckout);
    if (!folder)
      throw new NoCheckout(
        `At ${name}, ${prefix || 'the repository'} holds no admin checkout. Name its folder with --ruleset.`,
      );
    const checkout = openCheckout(folder);
    const [link] = [...checkout.files].find(([, text]) => text === NOT_FOLLOWED) ?? [];
    if (link)
      throw new NoCheckout(
        `At ${name}, ${link} is a link to something that the commit does not hold, so what the server would read there is not known. Commit the file in place of the link.`,
      );
    return await use({ ...checkout, top, folder });
  } finally {
    forget();
    removeFolder(top);
  }
}

/** The text of a file that takes the place of a link that leads out of the commit. */
const NOT_FOLLOWED = 'This is a link to something that the commit does not hold.\n';

function write(top: string, entries: Entry[]): void {
  const inTop = (path: string): Buffer =>
    Buffer.concat([Buffer.from(`${top}/`), Buffer.from(path, 'latin1')]);
  const odd = entries.find(({ path }) => /(^|\/)(\.{0,2}|\.git)(\/|$)/i.test(path));
  if (odd) throw new NoCheckout(`Git would not check out the path ${JSON.stringify(odd.path)}.`);
  // Links are made last, so that nothing is written through one.
  for (const folder of new Set(entries.map(({ path }) => dirname(path))))
    mkdirSync(inTop(folder), { recursive: true });
  for (const { path, isLink, contents } of entries)
    if (!isLink) writeFileSync(inTop(path), contents);
  const links = entries.filter(({ isLink }) => isLink);
  for (const { path, contents } of links) symlinkSync(contents, inTop(path));
  const staysInside = (link: Buffer): boolean =>
    existsSync(link) && `${realpathSync.native(link)}/`.startsWith(`${top}/`);
  for (const link of links.map(({ path }) => inTop(path)).filter((one) => !staysInside(one))) {
    unlinkSync(link);
    writeFileSync(link, NOT_FOLLOWED, { flag: 'wx' });
  }
}
