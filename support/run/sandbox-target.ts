// A private copy of a site as a target. Each scenario gets it fresh.

import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../lib/model/lists';
import { personCalled } from '../../lib/model/people';
import type { Site } from '../../lib/model/site';
import { digest } from '../../lib/system/digest';
import { withStatus } from '../../lib/system/status';
import { requireKind } from '../servers';
import type { Address } from '../ssh/route';
import { shipped, type Policy } from './policies';
import { scratchFolder } from './scratch';
import { readSettings, type Settings } from './settings';
import { reachServer, type Facts, type Target } from './target';

/** These settings may be there for the live runs of the same project. */
const ONLY_LIVE = { exactNames: false, serverShell: undefined };

export async function sandboxTarget(given: Settings, policy: Policy): Promise<Target> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a live run starts sooner without it
  const { startSandbox } = require('../../lib/sandbox') as typeof import('../../lib/sandbox');
  const ruleset = given.ruleset ?? shipped('rulesets', policy);
  const options = { ...given, parent: scratchFolder(), ruleset };
  const sandbox = await withStatus('Building the sandbox', () =>
    startSandbox(requireKind(ruleset).engine(), options),
  );
  const { copy } = sandbox;
  const { address, gitUrl, cgitUrl, httpUrl } = readSettings(sandbox.settings);
  const settings = { ...given, ...ONLY_LIVE, server: copy.server, gitUrl, cgitUrl, httpUrl };
  const reached = await reachServer(settings, address as Address, copy);
  if (!cgitUrl)
    reached.doors.cgit = { unchecked: 'cgit is not installed (on Debian: apt-get install cgit)' };

  function directoryOf(repository: string): string | undefined {
    if (repository === reached.server.adminRepository && !copy.keepsAdminOnDisk) return undefined;
    const directory = join(copy.repositoryRoot, `${repository}.git`);
    return existsSync(directory) ? directory : undefined;
  }

  const shows: Target['shows'] = async (admin, kind, name) =>
    kind === 'repository' && name !== reached.server.adminRepository
      ? directoryOf(name) !== undefined
      : reached.server.exists(admin, kind, name);

  async function loginOf(user: string): ReturnType<Target['loginOf']> {
    const { keys = [] } = reached.kind.hasKeyTags ? await facts.user(user) : {};
    const tag = keys.find((key) => key.tag && !key.problem)?.tag;
    return { tag, whyLockedOut: copy.whyLockedOut(user) };
  }

  // Its model shows all that a scenario has done.
  const facts: Facts = {
    user: async (name) => personCalled(await copy.model(), name),
    repository: async (name) => (await copy.model()).repository(name),
    guests: () => Promise.resolve([]),
    forget: () => undefined,
  };

  // The workers of a run share what has been tried, as files.
  const versions = new WeakMap<Site, string>();
  const fileFor = (site: Site, form: string): string =>
    join(scratchFolder(), `tried-${digest(cached(versions, site, () => versionOf(site)) + form)}`);

  return {
    ...reached,
    label: given.ruleset ? `the sandbox, with the rules in ${given.ruleset}` : 'the sandbox',
    scope: 'open',
    mayAlterSite: true,
    isModelWhole: true,
    skips: {},
    limit: 'The live server was not tried: it may have other rules, repositories or doors.',
    warnings: copy.warnings,
    doubt: copy.doubt,
    sandbox: copy,
    prepare: () => Promise.resolve([]),
    newSuffix: () => '',
    checkCanCreate: () => Promise.resolve(),
    checkNameIsFree: () => Promise.resolve(),
    checkCreatesNothing: () => Promise.resolve(),
    inAdvance: () => undefined,
    mark: () => Promise.resolve(false),
    model: () => copy.model(),
    factsWith: () => facts,
    worksOut: () => false,
    adminName: () => Promise.resolve(copy.admin),
    residents: (kind) => copy.residents(kind),
    users: () => Promise.resolve([...copy.residents('user')]),
    shows,
    has: shows,
    directoryOf,
    loginOf,
    lendKey: (_admin, user, tag, publicKey) => copy.addKey(user, tag, publicKey),
    // A sandbox knows whose each key is.
    checkLogin: (ssh) => ssh.connect(),
    takeRulings: () => copy.takeRulings(),
    publicRuling: (repository, allowed) => copy.publicRuling(repository, allowed),
    stage: (staging) => copy.stage(staging),
    checkpoint: (repositories) => copy.checkpoint(repositories),
    hasAgreed: (site, form) => existsSync(fileFor(site, form)),
    noteAgreement: (site, form) => writeFileSync(fileFor(site, form), ''),
    cleanUp: (_removeMade, isUnchanged) => (isUnchanged ? Promise.resolve() : copy.reset()),
    close: () => reached.connection.close().finally(() => sandbox.stop()),
  };
}

/** Accounts and keys make no difference to the form of a rule. */
const versionOf = (site: Site): string =>
  digest(
    JSON.stringify([...site.files].filter(([path]) => !/^(keydir|users|groups)\//.test(path))),
  );
