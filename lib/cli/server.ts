// The live server, as a checkout with a fresh snapshot. Nothing here alters it.

import { driftSigns } from '../../support/run/drift';
import { liveTarget } from '../../support/run/live-target';
import { namesServer, readSettings, sandboxOnly } from '../../support/run/settings';
import { optionsFor, readByShell, readOverSsh, type ServerState } from '../../support/run/snapshot';
import { SERVERS, type Checkout, type ServerKind } from '../../support/servers';
import type { Address } from '../../support/ssh/route';

/**
 * `kind` is that of a checkout that goes with it. Where the rules in force are out of reach,
 * `wantsSigns` asks for signs that they were edited there.
 */
export async function readServer(
  kind?: ServerKind,
  wantsSigns = false,
): Promise<Checkout & ServerState & { signs?: string[] }> {
  const { ACL_SERVER: named, ACL_SERVER_SHELL: shell } = process.env;
  if (kind && named && named.trim().toLowerCase() !== kind.name)
    throw new Error(`The checkout is of a ${kind.title} site, but ACL_SERVER is ${named}.`);
  if (shell?.trim()) {
    const settings = readSettings(sandboxOnly(process.env));
    const its = kind ?? SERVERS[readSettings().server];
    return asCheckout(its, await readByShell(its, settings));
  }
  if (!namesServer())
    throw new Error('This needs a server. Set ACL_SERVER_SHELL, or name it in GITHOST.');
  // Here a checkout and a server go together, which the suite's settings do not allow.
  const own = { ACL_RULESET: undefined, ACL_GITOLITE_VREFS: undefined, ACL_READ_ONLY: '1' };
  const settings = readSettings({ ...process.env, ...own, ACL_SERVER: named ?? kind?.name });
  const target = await liveTarget(settings, settings.address as Address);
  try {
    const state = asCheckout(target.kind, await readOverSsh(target));
    return { ...state, signs: wantsSigns ? await driftSigns(target) : [] };
  } finally {
    await target.close();
  }
}

const asCheckout = (kind: ServerKind, state: ServerState): Checkout & ServerState => ({
  kind,
  ...state,
  options: optionsFor(state.snapshot),
});
