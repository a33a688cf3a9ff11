// The rules that the features are about, as `coverage` and `mutate` and their workers open them.

import { readSettings, sandboxOnly } from '../../../support/run/settings';
import { openCheckout } from '../../../support/servers';
import type { Mutator } from '../../model/mutant';
import type { Files } from '../../model/question';
import type { Site } from '../../model/site';

export interface WrittenRules {
  /** Close it when done. */
  site: Site;
  mutator: Mutator;
  /** Another version. `replacing` is one that is no longer needed. */
  open: (files: Files, replacing?: Site) => Promise<Site>;
  /** Gives a part of the site's files as text to show. */
  decode: (part: string) => string;
}

export async function openRules(ruleset: string): Promise<WrittenRules> {
  const { kind, files } = openCheckout(ruleset);
  const { openSite, mutator } = kind.engine();
  const settings = readSettings(sandboxOnly(process.env));
  const site = await openSite(files, settings);
  return {
    site,
    mutator,
    // A repository stays on the server when a mutant no longer names it.
    open: (changed, replacing) =>
      openSite(changed, { ...settings, replacing, repositories: site.repositories }),
    decode: (part) => Buffer.from(part, kind.encoding).toString(),
  };
}
