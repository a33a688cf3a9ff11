// The admin checkout that a commit holds.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { kindOfCheckout, openCheckout, SERVERS, type Checkout } from '../../support/servers';
import { toBytes } from '../model/pattern';
import { CommitFolder, NoCheckout, NOT_FOLLOWED } from './commit-folder';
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
  const place = new CommitFolder(history);
  try {
    return await use({ ...(await unpack(place, entries, revision)), commit });
  } finally {
    place.remove();
  }
}

export const checkoutAt = (revision: string, near: string): Promise<Version> =>
  withRevision(revision, near, (version) => version, checkoutAlone);

/** For many commits in a row. */
export async function checkoutOf(place: CommitFolder, commit: Commit): Promise<Version> {
  const { history } = place;
  const entries = checkoutAlone(await history.entries(commit.id), history.prefix);
  return { ...(await unpack(place, entries, commit.id.slice(0, 12))), commit };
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

async function unpack(place: CommitFolder, entries: Entry[], name: string): Promise<Unpacked> {
  await place.fill(entries);
  const [{ top }, { prefix }] = [place, place.history];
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
  return { ...checkout, top, folder, isInPlace: folder === join(top, prefix) };
}
