import type { Finding } from '../model/finding';
import { kindOfCheckout } from './checkout-kind';
import { readCheckout } from '../gitano/sandbox/checkout';
import { lintSite } from '../gitano/lint';
import { readGitoliteCheckout } from '../gitolite/checkout';
import { lintGitolite } from '../gitolite/lint';
import type { GitoliteOptions } from '../gitolite/engine/oracle';

/** All that is wrong or doubtful in an admin checkout of either kind. Files are named from its top. */
export async function lintCheckout(
  folder: string,
  options: GitoliteOptions = {},
): Promise<Finding[]> {
  return kindOfCheckout(folder) === 'gitolite'
    ? lintGitolite(readGitoliteCheckout(folder), options)
    : lintSite(readCheckout(folder));
}
