// A server that other people use as a target. The suite is a guest there.

import { accountNames } from '../../lib/model/people';
import type { Repository } from '../../lib/model/question';
import { repositoryNames } from '../../lib/model/scenes';
import type { Site } from '../../lib/model/site';
import { Journal } from '../cleanup/journal';
import type { Kind } from '../clients/server';
import { Broken, quoting } from '../errors';
import type { Address } from '../ssh/route';
import type { Ssh } from '../ssh/ssh';
import { LiveModel } from './live-site';
import { makeReadOnly } from './read-only';
import { scratchFolder } from './scratch';
import type { Settings } from './settings';
import { reachServer, type Target } from './target';

export async function liveTarget(settings: Settings, address: Address): Promise<Target> {
  const reached = await reachServer(settings, address);
  const model = new LiveModel(reached);

  async function lendKey(admin: Ssh, user: string, tag: string, publicKey: string): Promise<void> {
    const { outcome, said } = await reached.server.addKey(admin, user, tag, publicKey);
    if (outcome !== 'allowed')
      throw new Broken(quoting(`admin could not lend ${user} a key`, said));
  }

  /** A run that makes nothing can take the site's names as they are written. */
  let residents: Record<Kind, Set<string>> | undefined;
  async function siteWith(more?: Repository[]): Promise<Site> {
    const site = await model.site(more);
    if (settings.readOnly)
      residents ??= {
        user: new Set(accountNames(site)),
        group: new Set(site.groups),
        repository: new Set(repositoryNames(site)),
      };
    return site;
  }
  const target: Target = {
    ...reached,
    isShared: true,
    warnings: [],
    journal: new Journal(reached.identity, scratchFolder()),
    model: async (describe) => siteWith(await describe?.()),
    adminName: () => model.adminName(),
    snapshot: () => model.snapshot(),
    residents: (kind) => residents?.[kind] ?? new Set(),
    directoryOf: () => undefined,
    whyLockedOut: () => undefined,
    lendKey,
    takeRulings: () => Promise.resolve([]),
    publicRuling: () => Promise.resolve(undefined),
    stage: () => Promise.reject(new Broken('Nothing can be staged on a live server.')),
    checkpoint: () => () => Promise.resolve(),
    // Two repositories with the same rules may still differ on the server.
    hasAgreed: () => false,
    noteAgreement: () => undefined,
    cleanUp: (removeMade) => removeMade(),
    close: () => model.close().finally(() => reached.connection.close()),
  };
  if (settings.readOnly) makeReadOnly(target);
  return target;
}
