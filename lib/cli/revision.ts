// The admin checkout that a commit holds.
import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { kindHaving, type Checkout } from '../../support/servers';
import { InvalidRules } from '../model/site';
import { textOf } from '../system/bytes';
import { History, isLink, type Commit } from '../system/checkout/history';
import { NoCheckout } from '../system/checkout/tree';
import { OWN_RULESET } from './options';

/** A checkout, and the commit that it is from, if any. */
export interface Version extends Checkout {
  commit?: Commit;
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The error says that a version holds no checkout, or rules that do not compile. */
export const isBadVersion = (error: unknown): error is Error =>
  error instanceof InvalidRules || error instanceof NoCheckout;

export async function checkoutAt(revision: string, near: string): Promise<Version> {
  const history = await History.of(near);
  const id = await history.resolve(revision);
  // A revision may name a tree, which has no commit.
  const [commit] = await history.commits('--max-count=1', id);
  return { ...(await checkoutOf(history, id, revision)), commit };
}

/**
 * The checkout lies at the history's prefix, or in `ruleset` there, or at the top. Throws NoCheckout,
 * which calls the commit by `name`.
 */
export async function checkoutOf(
  history: History,
  id: string,
  name = id.slice(0, 12),
): Promise<Checkout> {
  const listing = await history.list(id);
  const { prefix } = history;
  for (const folder of [prefix, `${prefix}${OWN_RULESET}/`, '']) {
    const kind = kindHaving(
      (main) => listing.has(folder + main) || isLink(listing.get(folder + dirname(main))),
    );
    try {
      if (kind) return { kind, files: kind.engine().filesOf(await history.tree(listing, folder)) };
    } catch (error) {
      throw error instanceof NoCheckout ? new NoCheckout(`At ${name}: ${error.message}`) : error;
    }
  }
  throw new NoCheckout(
    `At ${name}, ${textOf(prefix) || 'the repository'} holds no admin checkout. Name its folder with --ruleset.`,
  );
}
