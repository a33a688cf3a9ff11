// Opens versions of a site, and says which they are.
/* eslint-disable @typescript-eslint/no-require-imports -- a checkout alone starts sooner without the clients */
import { join } from 'node:path';
import { headCommit } from '../../support/run/head-commit';
import { HOST_SETTINGS, readSettings, sandboxOnly } from '../../support/run/settings';
import type { Checkout } from '../../support/servers';
import { compare, type Difference } from '../model/compare';
import type { Repository } from '../model/question';
import { InvalidRules, type Site } from '../model/site';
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

/** `repositories` exist besides those that the checkout names. */
export function openSite(
  { kind, files }: Checkout,
  repositories?: Repository[],
  replacing?: Site,
): Promise<Site> {
  const settings = readSettings({ ...sandboxOnly(process.env), ACL_POLICY: undefined });
  return kind.engine().openSite(files, { ...settings, repositories, replacing });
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
  const older = await openSite(old, repositories).catch((error: Error) => {
    if (!(error instanceof InvalidRules)) throw error;
    throw new InvalidOldRules(`In the old version: ${error.message}`);
  });
  const kept = old.kind.listsRepositories ? older.repositories : repositories;
  return withSite(fresh, kept, async (newer) => ({
    ...(await compare(older, newer)),
    notes: newer.notes,
  })).finally(() => older.close());
}

export const namesServer = (): boolean => HOST_SETTINGS.some((name) => name in process.env);

/** Where the admin repository lists no repositories, they come from the server, if one is named. */
export async function realRepositories(
  { kind }: Checkout,
  only?: string,
): Promise<Repository[] | undefined> {
  if (kind.listsRepositories || !namesServer()) return undefined;
  const { withServer, repositoriesOn } = require('./live/server') as typeof import('./live/server');
  return withServer((target) => repositoriesOn(target, only));
}
