// The commits that only one of a checkout and the server's admin repository has.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { Clone } from '../../../support/clients/clone';
import { readRefs } from '../../../support/clients/refs';
import { read, sshRemote } from '../../../support/clients/remote';
import { scratchFolder } from '../../../support/run/scratch';
import { adminOf, type Target } from '../../../support/run/target';
import { needed } from '../../../support/scenario/attempt';
import { History, type Commit } from '../../system/checkout/history';

export interface Commits {
  notPushed: Commit[];
  notPulled: Commit[];
}

/** Undefined if the folder is not the top of a clone. The server's commits are fetched elsewhere. */
export async function commitsApart(target: Target, folder: string): Promise<Commits | undefined> {
  const history = await History.of(folder);
  const ours = history.prefix ? [] : await history.commits('HEAD').catch(() => []);
  if (ours.length === 0) return undefined;

  const { server } = target;
  const [admin, name] = [adminOf(target), server.adminRepository];
  const { refs, format } = needed(await readRefs(server, admin, name), `read ${name}`);
  if (refs.get('HEAD') === ours[0]?.id) return { notPushed: [], notPulled: [] };
  const clone = await Clone.init(
    mkdtempSync(join(scratchFolder(), 'admin-')),
    admin.session,
    format,
  );
  const remote = sshRemote(server, admin, name);
  const args = ['fetch', '--quiet', '--no-tags', remote.url, 'HEAD'];
  needed(await read(remote, 'upload-pack', clone.directory, args), `fetch ${name}`);
  const fetched = await History.of(clone.directory);
  const idsOf = (commits: Commit[]): Set<string> => new Set(commits.map(({ id }) => id));
  const theirs = idsOf(await fetched.commits('FETCH_HEAD'));
  // A shallow clone lacks the ancestors of what it has, and needs none of them.
  const shared = ours.filter(({ id }) => theirs.has(id)).slice(0, 100);
  return {
    notPushed: ours.filter(({ id }) => !theirs.has(id)),
    notPulled: await fetched.commits('FETCH_HEAD', '--not', ...idsOf(shared)),
  };
}
