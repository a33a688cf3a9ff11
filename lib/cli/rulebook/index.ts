import { kindOfCheckout } from '../../old/checkout-kind';
import { readSettings, sandboxOnly } from '../../../support/run/settings';
import { gitanoRulebook } from './gitano';
import { gitoliteRulebook } from './gitolite';
import type { Rulebook } from './rulebook';

/** The rules of an admin checkout of either kind. */
export function openRulebook(folder: string): Rulebook {
  const open = kindOfCheckout(folder) === 'gitolite' ? gitoliteRulebook : gitanoRulebook;
  return open(folder, readSettings(sandboxOnly(process.env))) as Rulebook;
}

/** Closes them once `work` is done. */
export async function withRulebook<T>(
  folder: string,
  work: (rulebook: Rulebook) => Promise<T>,
): Promise<T> {
  const rulebook = openRulebook(folder);
  try {
    return await work(rulebook);
  } finally {
    rulebook.close?.();
  }
}
