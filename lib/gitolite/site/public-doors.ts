// What the public can do: Gitolite opens each door, and git's own settings have the last word there.
import { NO_ACCOUNT, type Action, type Verdict } from '../../model/question';
import type { Standing } from './conf-index';
import { check, gitSetting, TRUE, type Court } from './judge';

/** Gives the standing of one of the users whom Gitolite takes the public for. */
type As = (user: string) => Standing;
type Door = NonNullable<Action['door']>;

const firstOpen = (verdicts: Verdict[]): Verdict | undefined =>
  verdicts.find(({ allowed }) => allowed) ?? verdicts[0];

export function judgePublicRead(court: Court, as: As, door?: Door): Verdict {
  const verdicts = (door ? [door] : (['git', 'cgit', 'http'] as const)).map((one) => {
    const verdict = atDoor(court, as, one);
    const shut =
      one === 'git' &&
      gitSetting(court, as('daemon').bearing, /^daemon\.uploadpack$/i, /^(false|no|off)$/i);
    return shut && verdict.allowed
      ? { allowed: false, ...court.placeOf(shut), form: shut.key }
      : verdict;
  });
  return firstOpen(verdicts) as Verdict;
}

/**
 * A push that git's settings let in past gitolite-shell, if they let in any. Gitolite's update hook then
 * fails, unless another setting has taken it out.
 */
export function judgePublicPush(court: Court, as: As, { name, door }: Action): Verdict | undefined {
  const { bearing } = as('daemon');
  const services = { git: 'daemon', ...(!court.rc.httpUser && { http: 'http' }) };
  const [open] = Object.entries(services).flatMap(([one, service]) => {
    const setting = gitSetting(court, bearing, new RegExp(`^${service}\\.receivepack$`, 'i'), TRUE);
    return setting && (door ?? one) === one && atDoor(court, as, one as Door).allowed
      ? setting
      : [];
  });
  if (!open) return undefined;
  const allowed =
    name === 'start-push' || Boolean(gitSetting(court, bearing, /^core\.hooksPath$/i));
  return { allowed, ...court.placeOf(open), form: open.key };
}

function atDoor(court: Court, as: As, door: Door): Verdict {
  const { features, httpUser } = court.rc;
  const user = { git: 'daemon', cgit: 'gitweb', http: httpUser ?? 'daemon' }[door];
  const standing = as(user);
  if (user === httpUser) return check(court, standing, 'R');
  const { bearing } = standing;
  const byOption = features.includes('from-options');
  // Whatever has a description, an owner or a category is on the web.
  const key = [...bearing.settings.keys()].find(
    (one) =>
      (byOption && one === `gitolite-options.${user}`) ||
      (user === 'gitweb' && (byOption || features.includes(user)) && one.includes('gitweb.')),
  );
  const ruled = features.includes(user)
    ? check(court, standing, 'R')
    : { ...NO_ACCOUNT, decidedBy: 'the rc file' };
  return key && !ruled.allowed
    ? { allowed: true, ...court.placeOf({ bearing, key }), form: 'setting' }
    : ruled;
}
