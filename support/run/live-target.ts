// A live server as a target. Other people use it, so the suite is a guest there.

import type { ActionName } from '../../lib/model/action';
import { RULES_IN_FORCE } from '../../lib/model/gherkin';
import { accountNames, SITE } from '../../lib/model/people';
import type { Repository } from '../../lib/model/question';
import { repositoryNames } from '../../lib/model/scenes';
import type { Site } from '../../lib/model/site';
import { Journal } from '../cleanup/journal';
import { uniqueSuffix } from '../cleanup/suffix';
import type { Kind } from '../clients/server';
import { Broken, quoting } from '../errors';
import type { Address } from '../ssh/route';
import type { Ssh } from '../ssh/ssh';
import { checkCreatesNothing } from './creates-nothing';
import { checkNameIsFree } from './exact-names';
import { lookFirst } from './first-look';
import { hasHiddenRepository } from './hidden-repository';
import { LiveFacts } from './live-facts';
import { LiveModel } from './live-site';
import { makeReadOnly } from './read-only';
import { checkCanCreate, checkReadiness } from './readiness';
import { scratchFolder } from './scratch';
import type { Settings } from './settings';
import { reachServer, type Target } from './target';

/** Gitano answers these for a real user itself, which is better than working them out. */
const ANSWERED: (ActionName | undefined)[] = ['read', 'see', 'start-push'];

export async function liveTarget(settings: Settings, address: Address): Promise<Target> {
  const reached = await reachServer(settings, address);
  const { server } = reached;
  const model = new LiveModel(reached);

  async function lendKey(admin: Ssh, user: string, tag: string, publicKey: string): Promise<void> {
    const { outcome, said } = await server.addKey(admin, user, tag, publicKey);
    if (outcome !== 'allowed')
      throw new Broken(quoting(`admin could not lend ${user} a key`, said));
  }

  async function checkLogin(ssh: Ssh, user: string): Promise<void> {
    const { outcome, names, said } = await server.whoami(ssh);
    // Someone who may do nothing cannot ask this either. Their key is new, and nobody else has it.
    if (outcome !== 'refused' && names[0] !== user)
      throw new Broken(
        quoting(`The server takes ${ssh.name}'s key for ${names[0] ?? 'nobody'}:`, said),
      );
  }

  async function prepare(kinds: Kind[]): Promise<string[]> {
    if (settings.readOnly) return [];
    // The doors come first, as the check of readiness may itself write to the site.
    return [...(await lookFirst(target)), ...(await checkReadiness(target, kinds))];
  }

  /** A run that makes nothing can take the site's names as they are written. */
  let residents: Record<Kind, Set<string>> | undefined;
  async function siteWith(more?: Repository[]): Promise<Site> {
    const site = await model.site(more);
    if (settings.readOnly)
      residents ??= {
        // In a step, admin is whoever runs the suite.
        user: new Set(accountNames(site).map((name) => (name === 'admin' ? SITE + name : name))),
        group: new Set(site.groups),
        repository: new Set(repositoryNames(site)),
      };
    return site;
  }
  const target: Target = {
    ...reached,
    scope: 'existing',
    mayAlterSite: false,
    isModelWhole: false,
    skips: {
      sandbox: 'they run only on a sandbox (@sandbox)',
      ...(!settings.serverShell && {
        [RULES_IN_FORCE]: 'they need the rules in force, which ACL_SERVER_SHELL reads',
      }),
    },
    limit:
      'Claims were proved as things stand on the server, and not for roles, settings or people to come.',
    warnings: [],
    journal: new Journal(reached.identity, scratchFolder()),
    prepare,
    newSuffix: () => (settings.exactNames ? '' : uniqueSuffix()),
    checkCanCreate: (kind) => checkCanCreate(target, kind),
    checkNameIsFree: (admin, kind, name) => checkNameIsFree(target, admin, kind, name),
    checkCreatesNothing: (effect, own) => checkCreatesNothing(target, effect, own),
    inAdvance: (work) => void work().catch(() => undefined),
    mark: (admin, kind, name) => server.mark(admin, kind, name),
    model: async (describe) => siteWith(await describe?.()),
    factsWith: (made, admin) => new LiveFacts(target, made, admin),
    worksOut: (action) =>
      settings.serverShell !== undefined &&
      !(reached.kind.hasRuledActing && ANSWERED.includes(action)),
    adminName: () => model.adminName(),
    snapshot: () => model.snapshot(),
    residents: (kind) => residents?.[kind] ?? new Set(),
    users: async (admin) => (await server.list(admin, 'user')).names,
    shows: (admin, kind, name) => server.exists(admin, kind, name),
    has: async (admin, kind, name) =>
      (await server.exists(admin, kind, name)) ||
      (kind === 'repository' && hasHiddenRepository(target, name)),
    directoryOf: () => undefined,
    loginOf: () => Promise.resolve({}),
    lendKey,
    checkLogin,
    takeRulings: () => Promise.resolve([]),
    publicRuling: () => Promise.resolve(undefined),
    // Two repositories with the same rules may still differ on the server.
    hasAgreed: () => false,
    noteAgreement: () => undefined,
    cleanUp: (removeMade) => removeMade(),
    close: () => model.close().finally(() => reached.connection.close()),
  };
  if (settings.readOnly) makeReadOnly(target);
  return target;
}
