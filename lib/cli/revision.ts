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
import { kindOfCheckout, openCheckout, SERVERS, type Checkout } from '../../support/servers';
import { toBytes } from '../model/pattern';
import { atExit } from '../system/exit';
import { removeFolder } from '../system/folders';
import { History, type Commit, type Entry } from './history';
import { OWN_RULESET } from './options';

/** A checkout, and the commit that it is from, if any. */
export interface Version extends Checkout {
  commit?: Commit;
  /** In that commit, it lies in just the folder that was asked about. */
  isInPlace?: boolean;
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
  narrow: typeof checkoutAlone = (entries) => entries,
): Promise<T> {
  const history = await History.of(near);
  const id = await history.resolve(revision);
  // A revision may name a tree, which has no commit.
  const [commit] = await history.commits('--max-count=1', id);
  const entries = narrow(await history.entries(id), history.prefix);
  return unpacked(history, entries, revision, (files) => use({ ...files, commit }));
}

export const checkoutAt = (revision: string, near: string): Promise<Version> =>
  withRevision(revision, near, (version) => version, checkoutAlone);

export async function checkoutOf(history: History, commit: Commit): Promise<Version> {
  const entries = checkoutAlone(await history.entries(commit.id), history.prefix);
  return unpacked(history, entries, commit.id.slice(0, 12), (version) => ({ ...version, commit }));
}

/** Leaves out the rest of a large repository, unless a link may lead there. */
function checkoutAlone(entries: Entry[], prefix: string): Entry[] {
  const paths = new Set(entries.map(({ path }) => path));
  const folder = [toBytes(prefix), `${toBytes(prefix)}${OWN_RULESET}/`, ''].find((start) =>
    Object.values(SERVERS).some(({ mainFile }) => paths.has(start + mainFile)),
  );
  const hasLink = (start: string): boolean =>
    entries.some(({ path, isLink }) => isLink && path.startsWith(start));
  if (hasLink(folder ?? '')) return entries;
  return entries.filter(({ path }) => folder !== undefined && path.startsWith(folder));
}

async function unpacked<T>(
  history: History,
  entries: Entry[],
  name: string,
  use: (unpacked: Unpacked) => T | Promise<T>,
): Promise<T> {
  const blobs = await history.read(entries);
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'gitano-acl-commit-')));
  const forget = atExit(() => removeFolder(top));
  try {
    write(top, entries, blobs);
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
    return await use({ ...checkout, top, folder, isInPlace: folder === join(top, prefix) });
  } finally {
    forget();
    removeFolder(top);
  }
}

/** The text of a file that takes the place of a link that leads out of the commit. */
const NOT_FOLLOWED = 'This is a link to something that the commit does not hold.\n';

function write(top: string, entries: Entry[], blobs: ReadonlyMap<string, Buffer>): void {
  const inTop = (path: string): Buffer =>
    Buffer.concat([Buffer.from(`${top}/`), Buffer.from(path, 'latin1')]);
  const odd = entries.find(({ path }) => /(^|\/)(\.{0,2}|\.git)(\/|$)/i.test(path));
  if (odd) throw new NoCheckout(`Git would not check out the path ${JSON.stringify(odd.path)}.`);
  // Links are made last, so that nothing is written through one.
  for (const folder of new Set(entries.map(({ path }) => dirname(path))))
    mkdirSync(inTop(folder), { recursive: true });
  for (const { path, isLink, blob } of entries)
    if (!isLink) writeFileSync(inTop(path), blobs.get(blob) as Buffer);
  const links = entries.filter(({ isLink }) => isLink);
  for (const { path, blob } of links) symlinkSync(blobs.get(blob) as Buffer, inTop(path));
  const staysInside = (link: Buffer): boolean =>
    existsSync(link) && `${realpathSync.native(link)}/`.startsWith(`${top}/`);
  for (const link of links.map(({ path }) => inTop(path)).filter((one) => !staysInside(one))) {
    unlinkSync(link);
    writeFileSync(link, NOT_FOLLOWED, { flag: 'wx' });
  }
}
