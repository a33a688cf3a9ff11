// What earlier commits have left on a server: git's settings and templates stay when their lines go.

import type { Repository } from '../model/question';
import type { History } from '../system/checkout/history';
import { checkoutOf, isBadVersion } from './revision';
import { withSite } from './versions';

const STAYING =
  /^\s*(config\s+(receive|transfer|uploadpack|daemon|http|core|diff)\.|repo\s[^#]*=)/i;

/**
 * The repositories that have such things, from the versions just before each commit up to `id` that
 * dropped such a line. With `isEdited`, the folder may have dropped more since `id`.
 */
export async function keptAt(
  history: History,
  id: string,
  isEdited = false,
): Promise<Repository[] | undefined> {
  let kept: Repository[] | undefined;
  const before = (await history.dropping(id, STAYING)).map((commit) => `${commit}^`);
  for (const version of [...before, ...(isEdited ? [id] : [])]) {
    try {
      const checkout = await checkoutOf(history, version);
      kept = await withSite({ ...checkout, options: { snapshotFile: 'none' } }, kept, (site) =>
        Promise.resolve(site.repositories.filter((one) => one.gitSettings ?? one.templates)),
      );
    } catch (error) {
      if (!isBadVersion(error)) throw error;
    }
  }
  return kept;
}
