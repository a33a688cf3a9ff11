import { existsSync } from 'node:fs';
import { join } from 'node:path';

export type CheckoutKind = 'gitano' | 'gitolite';

/** Whose admin repository a folder is a checkout of, if it is one. */
export function kindOfCheckout(folder: string): CheckoutKind | undefined {
  if (existsSync(join(folder, 'rules/core.lace'))) return 'gitano';
  return existsSync(join(folder, 'conf/gitolite.conf')) ? 'gitolite' : undefined;
}
