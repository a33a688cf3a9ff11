// Opens versions of a site, and says which they are.
/* eslint-disable @typescript-eslint/no-require-imports -- a checkout alone starts sooner without the clients */

import { join } from 'node:path';
import { headCommit } from '../../support/run/head-commit';
import { namesServer, readSettings, sandboxOnly, type Settings } from '../../support/run/settings';
import type { Checkout } from '../../support/servers';
import { compare, type Difference } from '../model/compare';
import type { Repository } from '../model/question';
import { InvalidRules, type Site } from '../model/site';
import type { Snapshot } from '../model/snapshot';
import { snapshotFor } from '../sandbox/with-snapshot';
import { commitWords, dayOf } from '../system/checkout/history';
import { isCheckout, OWN_RULESET } from './options';
import type { Version } from './revision';

/** What an answer is about, for whoever reads it later. */
export interface Origin {
  words: string;
  commit?: string;
  /** That of the commit, or else the day on which it was read. */
  date: string;
  /** The files are not quite those of the commit. */
  isEdited?: boolean;
}

export interface Comparison extends Difference {
  notes: string[];
}

export class InvalidOldRules extends InvalidRules {}

export const today = (): string => new Date().toISOString().slice(0, 10);

export const checkoutIn = (folder: string): string =>
  [folder, join(folder, OWN_RULESET)].find(isCheckout) ?? folder;

export function originOf({ commit }: Partial<Version>, name: string): Origin {
  if (commit) return { words: commitWords(commit), commit: commit.id, date: dayOf(commit) };
  return { words: `${name} (in no commit, as read on ${today()})`, date: today() };
}

export async function originOfFolder(folder: string, checkout: Checkout): Promise<Origin> {
  const head = await headCommit(folder, checkout);
  const origin = originOf({ commit: head?.commit }, folder);
  if (!head?.isEdited) return origin;
  const words = `${origin.words}, with changes that are not committed (as read on ${today()})`;
  return { ...origin, words, date: today(), isEdited: true };
}

const siteSettings = (): Settings =>
  readSettings({ ...sandboxOnly(process.env), ACL_POLICY: undefined });

/** The snapshot with which a checkout would be opened. */
export const snapshotIn = ({ files, options }: Checkout): Snapshot | undefined =>
  snapshotFor(files, { ...siteSettings(), ...options });

/** The same checkout, to be opened with this snapshot or with none. */
export const withSnapshot = <T extends Checkout>(checkout: T, snapshot?: Snapshot): T => ({
  ...checkout,
  options: { ...checkout.options, snapshot, snapshotFile: 'none' },
});

/** `repositories` exist besides those that the checkout names. */
export function openSite(
  { kind, files, options }: Checkout,
  repositories?: Repository[],
  replacing?: Site,
): Promise<Site> {
  return kind.engine().openSite(files, { ...siteSettings(), ...options, repositories, replacing });
}

export async function withSite<T>(
  checkout: Checkout,
  repositories: Repository[] | undefined,
  use: (site: Site) => Promise<T>,
): Promise<T> {
  const site = await openSite(checkout, repositories);
  try {
    return await use(site);
  } finally {
    site.close();
  }
}

/** A repository stays on the server when the rules no longer name it, so the newer site has the older's. */
export async function differenceOf(
  old: Checkout,
  fresh: Checkout,
  repositories?: Repository[],
): Promise<Comparison> {
  if (old.kind !== fresh.kind)
    throw new Error(
      `One side is a ${old.kind.title} site and the other a ${fresh.kind.title} site, so they cannot be compared.`,
    );
  // One server gets both versions.
  const snapshot = snapshotIn(fresh) ?? snapshotIn(old);
  const older = await openSite(
    old.options?.snapshot ? old : withSnapshot(old, snapshot),
    repositories,
  ).catch((error: Error) => {
    if (!(error instanceof InvalidRules)) throw error;
    throw new InvalidOldRules(`In the old version: ${error.message}`);
  });
  const known = new Set(
    fresh.options?.isInForce ? snapshot?.repositories.map(({ name }) => name) : [],
  );
  const kept = old.kind.listsRepositories
    ? older.repositories.filter(({ name }) => !known.has(name))
    : repositories;
  return withSite(withSnapshot(fresh, snapshot), kept, async (newer) => ({
    ...(await compare(older, newer)),
    notes: newer.notes,
  })).finally(() => older.close());
}

export const readServer: typeof import('./server').readServer = (...args) =>
  (require('./server') as typeof import('./server')).readServer(...args);

/** With a fresh snapshot in place of its own, if GITHOST names a server. */
export async function withServer<T extends Checkout>(checkout: T): Promise<T> {
  if (!namesServer()) return checkout;
  const { snapshot } = await readServer(checkout.kind);
  return withSnapshot(checkout, { ...snapshot, rc: snapshot.rc ?? snapshotIn(checkout)?.rc });
}

export const serverOrigin = (): Origin => ({
  words: `the server, as read on ${today()}`,
  date: today(),
});
