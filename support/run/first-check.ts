import { Cgit } from '../clients/cgit';
import { publicRemote } from '../clients/remote';
import { Broken, quoting } from '../errors';
import { PendingRemovals } from '../cleanup/pending';
import { uniqueSuffix } from '../cleanup/suffix';
import { siteGroups, type Policy } from './policies';
import { scratchFolder } from './scratch';
import { adminOf, type Door, type Target } from './target';

const SETTING = { git: 'ACL_GIT_URL', http: 'ACL_HTTP_URL', cgit: 'ACL_CGIT_URL' };

const checks = new WeakMap<Target, Promise<void>>();

/** Throws one Broken that says why no scenario of the policy could give a verdict. */
export async function firstCheck(target: Target, policy: Policy): Promise<void> {
  await checkTarget(target);
  for (const group of siteGroups(policy)) {
    if (await target.server.exists(adminOf(target), 'group', group)) continue;
    throw new Broken(
      `The ${policy} policy needs the site group ${group}, which the suite never creates. Add it, or choose another ACL_POLICY.`,
    );
  }
}

/** The part that needs no policy. It is made once, and can start before the features are read. */
export function checkTarget(target: Target): Promise<void> {
  const check = checks.get(target) ?? checkEverything(target);
  checks.set(target, check);
  return check;
}

async function checkEverything(target: Target): Promise<void> {
  const [site, ...doors] = await Promise.allSettled([
    checkSite(target),
    ...(['git', 'http', 'cgit'] as const).map((door) => checkDoor(target, door)),
  ]);
  // Broken rules break the sandbox's other doors too, which would only repeat the message.
  const results = target.sandbox && site.status === 'rejected' ? [site] : [site, ...doors];
  const problems = results.flatMap((result) =>
    result.status === 'rejected' ? [(result.reason as Error).message] : [],
  );
  if (problems.length > 0) throw new Broken(`Cannot test ${target.label}.\n${problems.join('\n')}`);
}

async function checkSite(target: Target): Promise<void> {
  const { server } = target;
  const admin = adminOf(target);
  const pending = new PendingRemovals(server, target.journal);
  const name = `aclprobe${uniqueSuffix()}`;
  try {
    await server.checkSite(admin, () => {
      pending.add({ kind: 'repository', name });
      return Promise.resolve(name);
    });
  } finally {
    await pending.remove(admin);
  }
}

async function checkDoor(target: Target, door: Door): Promise<void> {
  const found = target.doors[door];
  if (!('url' in found)) return;
  const { session } = adminOf(target);
  try {
    const nothing = `nothing${uniqueSuffix()}`;
    if (door === 'cgit') return void (await new Cgit(found.url, session).page('', { q: nothing }));
    const remote = publicRemote(session, `${found.url}/${nothing}`);
    const { outcome } = await remote.run('upload-pack', scratchFolder(), ['ls-remote', remote.url]);
    if (outcome === 'allowed')
      throw new Broken('It offers a repository that does not exist, so it is no git server.');
  } catch (error) {
    throw new Broken(
      quoting(
        `${found.url} does not answer as it should. Correct ${SETTING[door]}, or set it to none.`,
        (error as Error).message,
      ),
    );
  }
}
