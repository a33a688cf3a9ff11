// The model of a live server's rules. They are fetched once for a run.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidRules, type Site } from '../../lib/model/site';
import { isTestName } from '../cleanup/suffix';
import { fetchFiles } from '../clients/files';
import { Broken, quoting } from '../errors';
import { Ssh } from '../ssh/ssh';
import { Session } from '../tasks/session';
import { scratchFolder } from './scratch';
import type { Target } from './target';

export interface LiveSite {
  site: Site;
  /** The name by which the server knows the administrator. */
  admin: string;
}

interface Fetched {
  files: [path: string, text: string][];
  /** Those that the administrator can see. */
  repositories: string[];
  admin: string;
}

/** The target closes it. */
export function liveSite(target: Target): Promise<LiveSite> {
  const opened = (target.liveSite ??= open(target));
  opened.catch(() => (target.liveSite = undefined));
  return opened;
}

/** The first of a run's processes to fetch the rules leaves them for the others. */
async function open(target: Target): Promise<LiveSite> {
  const path = join(scratchFolder(), 'live-site.json');
  if (!existsSync(path)) {
    const draft = `${path}.${randomUUID()}`;
    writeFileSync(draft, JSON.stringify(await fetchSite(target)));
    renameSync(draft, path);
  }
  const { files, repositories, admin } = JSON.parse(readFileSync(path, 'utf8')) as Fetched;
  try {
    const site = await target.kind.engine().openSite(new Map(files), {
      ...target.settings,
      repositories: repositories.map((name) => ({ name })),
      mayLackEngine: true,
    });
    return { site, admin };
  } catch (error) {
    if (!(error instanceof InvalidRules)) throw error;
    const headline = `The suite cannot read the rules in ${target.server.adminRepository}, so it cannot know what to try. Run "gitano-acl lint" on a checkout.`;
    throw new Broken(quoting(headline, error.message));
  }
}

async function fetchSite(target: Target): Promise<Fetched> {
  const { server, kind } = target;
  const admin = new Ssh('admin', target.connection, new Session(target.settings.timeout));
  const repository = server.adminRepository;
  const [{ outcome, said, files }, { names }, rights] = await Promise.all([
    fetchFiles(server, admin, {
      repository,
      ref: 'HEAD',
      scratch: scratchFolder(),
      encoding: kind.encoding,
    }),
    server.whoami(admin),
    server.rightsOf(admin),
  ]);
  if (outcome !== 'allowed') {
    const headline = `The suite must read the rules in ${repository}, to know what to try. Let the administrator clone it.`;
    throw new Broken(quoting(headline, said));
  }
  const repositories = [...rights.keys()].filter((name) => !isTestName(name));
  return { files: [...files], repositories, admin: names[0] ?? '' };
}
