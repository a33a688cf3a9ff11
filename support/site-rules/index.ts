// Reads the rules in force on a target.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fetchFiles } from '../clients/files';
import { Broken, quoting } from '../errors';
import { scratchFolder } from '../run/scratch';
import { adminOf, type Target } from '../run/target';
import { GitoliteRules } from './gitolite-rules';
import { LaceRules } from './lace-rules';
import type { SiteRules } from './site-rules';

export interface Site {
  rules: SiteRules;
  /** The name by which the server knows the administrator. */
  admin: string;
}

interface Fetched {
  files: [path: string, text: string][];
  admin: string;
}

const read = new WeakMap<Target, Promise<Site>>();

/** A live server's are read once. A scenario can change its sandbox's at any step. */
export async function siteOf(target: Target): Promise<Site> {
  const { sandbox } = target;
  if (sandbox) return { rules: rulesIn(target, await sandbox.files()), admin: sandbox.admin };
  const site = read.get(target) ?? readSite(target);
  read.set(target, site);
  site.catch(() => read.delete(target));
  return site;
}

/** The first of a run's processes to fetch the rules leaves them for the others. */
async function readSite(target: Target): Promise<Site> {
  const path = join(scratchFolder(), 'site.json');
  if (!existsSync(path)) {
    const draft = `${path}.${randomUUID()}`;
    writeFileSync(draft, JSON.stringify(await fetchSite(target)));
    renameSync(draft, path);
  }
  const { files, admin } = JSON.parse(readFileSync(path, 'utf8')) as Fetched;
  return { rules: rulesIn(target, new Map(files)), admin };
}

async function fetchSite(target: Target): Promise<Fetched> {
  const { server } = target;
  const admin = adminOf(target);
  const [{ outcome, said, files }, { names }] = await Promise.all([
    fetchFiles(server, admin, {
      repository: server.adminRepository,
      ref: 'HEAD',
      scratch: scratchFolder(),
    }),
    server.whoami(admin),
  ]);
  if (outcome !== 'allowed')
    throw new Broken(
      quoting(
        `The suite must read the rules in ${server.adminRepository}, to know what to try. Let the administrator clone it.`,
        said,
      ),
    );
  return { files: [...files], admin: names[0] ?? '' };
}

function rulesIn({ server, settings }: Target, files: ReadonlyMap<string, string>): SiteRules {
  try {
    return settings.server === 'gitolite' ? new GitoliteRules(files) : new LaceRules(files);
  } catch (error) {
    const headline = `The suite cannot read the rules in ${server.adminRepository}, so it cannot know what to try. Run "gitano-acl lint" on a checkout.`;
    throw new Broken(quoting(headline, (error as Error).message));
  }
}
