// Admin checkouts of either kind, read and opened for questions.
import type { Tree } from '../gitano/vocabulary';
import { kindOfCheckout, type CheckoutKind } from '../old/checkout-kind';
import { readCheckout } from '../gitano/sandbox/checkout';
import { readGitoliteCheckout } from '../gitolite/checkout';
import { Oracle, type GitoliteOptions } from '../gitolite/engine/oracle';
import { readSettings, sandboxOnly } from '../../support/run/settings';

export interface Checkout {
  kind: CheckoutKind;
  files: Tree;
}

export function openCheckout(folder: string): Checkout {
  const kind = kindOfCheckout(folder);
  if (!kind) {
    throw new Error(
      `${folder} has no rules/core.lace and no conf/gitolite.conf. Name the top folder of a checkout of gitano-admin or gitolite-admin.`,
    );
  }
  return { kind, files: kind === 'gitano' ? readCheckout(folder) : readGitoliteCheckout(folder) };
}

export const gitoliteOptions = (): GitoliteOptions =>
  readSettings({ ...sandboxOnly(process.env), ACL_POLICY: undefined });

export async function withOracle<T>(use: (oracle: Oracle) => Promise<T>): Promise<T> {
  const oracle = new Oracle(gitoliteOptions());
  try {
    return await use(oracle);
  } finally {
    oracle.stop();
  }
}
