import type { Finding } from '../lace/analysis/finding';
import { readCheckout } from './gitano/checkout';
import { lintSite } from './gitano/lint';

/** All that is wrong or doubtful in an admin checkout. Files are named from its top. */
export function lintCheckout(folder: string): Promise<Finding[]> {
  return Promise.resolve(lintSite(readCheckout(folder)));
}
