import { gitanoRulebook } from './gitano';
import type { Rulebook } from './rulebook';

/** The rules of an admin checkout of either kind. */
export function openRulebook(folder: string): Rulebook {
  return gitanoRulebook(folder) as Rulebook;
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
