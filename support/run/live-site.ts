// The model of a live server, from a snapshot that is taken once for a run.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { some, uniqueBy } from '../../lib/model/lists';
import type { Repository } from '../../lib/model/question';
import { InvalidRules, type Site } from '../../lib/model/site';
import type { Snapshot } from '../../lib/model/snapshot';
import { formatSnapshot, parseSnapshot } from '../../lib/model/snapshot-text';
import { writeWhole } from '../../lib/system/files';
import { isTestName } from '../cleanup/suffix';
import { Broken, quoting } from '../errors';
import { scratchFolder } from './scratch';
import { optionsFor, readByShell, readOverSsh, type ServerState } from './snapshot';
import { adminOf, type Reached } from './target';

interface Fetched {
  files: [path: string, text: string][];
  snapshot: string;
  admin: string;
}

/** It has the rules as the run first saw them. */
export class LiveModel {
  private fetched?: Promise<ServerState & { admin: string }>;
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

  async snapshot(): Promise<Snapshot> {
    return (await this.read()).snapshot;
  }

  async close(): Promise<void> {
    for (const site of [this.first, this.fuller?.site])
      (await site?.catch(() => undefined))?.close();
  }

  private async open(more: Repository[], older?: Promise<Site>): Promise<Site> {
    const { kind, settings, server } = this.target;
    const { files, snapshot } = await this.read().catch((error: unknown) => {
      // The next step tries again.
      this.fetched = this.first = this.fuller = undefined;
      throw error;
    });
    try {
      return await kind.engine().openSite(files, {
        ...settings,
        ...optionsFor(snapshot),
        repositories: uniqueBy(more, ({ name }) => name),
        replacing: await older?.catch(() => undefined),
        // What is worked out must be worked out by the server's own program.
        mayLackEngine: !snapshot.inForce,
      });
    } catch (error) {
      if (!(error instanceof InvalidRules)) throw error;
      const headline = `The suite cannot read the rules in ${server.adminRepository}, so it cannot know what to try. Run "gitano-acl lint" on a checkout.`;
      throw new Broken(quoting(headline, error.message));
    }
  }

  private read(): Promise<ServerState & { admin: string }> {
    return (this.fetched ??= fetchOnce(this.target));
  }
}

/** The first of a run's processes to take the snapshot leaves it for the others. */
async function fetchOnce(target: Reached): Promise<ServerState & { admin: string }> {
  const path = join(scratchFolder(), 'live-site.json');
  if (!existsSync(path)) writeWhole(path, JSON.stringify(await fetchSite(target)));
  const { files, snapshot, admin } = JSON.parse(readFileSync(path, 'utf8')) as Fetched;
  return { files: new Map(files), snapshot: parseSnapshot(snapshot), admin };
}

async function fetchSite(target: Reached): Promise<Fetched> {
  const { server, kind, settings } = target;
  const listed = settings.serverShell ? [...(await server.rightsOf(adminOf(target))).keys()] : [];
  const [{ files, snapshot }, { names }] = await Promise.all([
    settings.serverShell ? readByShell(kind, settings) : readOverSsh(target, true),
    server.whoami(adminOf(target)),
  ]);
  const known = new Set(snapshot.repositories.map(({ name }) => name));
  const unknown = listed.filter((name) => !known.has(name) && !isTestName(name));
  if (unknown.length > 0)
    throw new Broken(
      `ACL_SERVER_SHELL and GITHOST do not reach the same server: only GITHOST has ${some(unknown)}.`,
    );
  return { files: [...files], snapshot: formatSnapshot(snapshot), admin: names[0] ?? '' };
}
