// The model of a live server's rules. They are fetched once for a run.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { uniqueBy } from '../../lib/model/lists';
import type { Repository } from '../../lib/model/question';
import { InvalidRules, type Site } from '../../lib/model/site';
import { writeWhole } from '../../lib/system/files';
import { isTestName } from '../cleanup/suffix';
import { fetchFiles } from '../clients/files';
import { Broken, quoting } from '../errors';
import { Ssh } from '../ssh/ssh';
import { Session } from '../tasks/session';
import { scratchFolder } from './scratch';
import type { Reached, Target } from './target';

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

/** The rules as the run first saw them, without anything that a scenario has made. */
export async function liveSite(target: Target): Promise<LiveSite> {
  const [site, admin] = await Promise.all([target.model(), target.adminName()]);
  return { site, admin };
}

export class LiveModel {
  private fetched?: Promise<Fetched>;
  private first?: Promise<Site>;
  /** The latest one that was asked for with more repositories. */
  private fuller?: { key: string; site: Promise<Site> };

  constructor(private readonly target: Reached) {}

  /** Each of `repositories` is added to the site, or takes the place of the one of its name. */
  site(repositories: Repository[] = []): Promise<Site> {
    if (repositories.length === 0) return (this.first ??= this.open([]));
    const key = JSON.stringify(repositories.map((one) => [one, [...(one.rules ?? [])]]));
    if (this.fuller?.key !== key)
      this.fuller = { key, site: this.open(repositories, this.fuller?.site) };
    return this.fuller.site;
  }

  async adminName(): Promise<string> {
    return (await this.read()).admin;
  }

  async close(): Promise<void> {
    for (const site of [this.first, this.fuller?.site])
      (await site?.catch(() => undefined))?.close();
  }

  private async open(more: Repository[], older?: Promise<Site>): Promise<Site> {
    const { kind, settings, server } = this.target;
    const { files, repositories } = await this.read().catch((error: unknown) => {
      // The next step tries again.
      this.fetched = this.first = this.fuller = undefined;
      throw error;
    });
    try {
      return await kind.engine().openSite(new Map(files), {
        ...settings,
        repositories: uniqueBy(
          [...more, ...repositories.map((name) => ({ name }))],
          ({ name }) => name,
        ),
        replacing: await older?.catch(() => undefined),
        mayLackEngine: true,
      });
    } catch (error) {
      if (!(error instanceof InvalidRules)) throw error;
      const headline = `The suite cannot read the rules in ${server.adminRepository}, so it cannot know what to try. Run "gitano-acl lint" on a checkout.`;
      throw new Broken(quoting(headline, error.message));
    }
  }

  private read(): Promise<Fetched> {
    return (this.fetched ??= fetchOnce(this.target));
  }
}

/** The first of a run's processes to fetch the rules leaves them for the others. */
async function fetchOnce(target: Reached): Promise<Fetched> {
  const path = join(scratchFolder(), 'live-site.json');
  if (!existsSync(path)) writeWhole(path, JSON.stringify(await fetchSite(target)));
  return JSON.parse(readFileSync(path, 'utf8')) as Fetched;
}

async function fetchSite(target: Reached): Promise<Fetched> {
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
