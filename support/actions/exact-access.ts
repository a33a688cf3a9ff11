// The claim that exactly some people can read, or push to, a repository. Every answer is the server's.
import pMap from 'p-map';
import { didYouMean } from '../../lib/model/suggest';
import { isTestName } from '../cleanup/suffix';
import { Broken, quoting, WrongVerdict } from '../errors';
import { needed } from '../scenario/attempt';
import { ADMIN, ANONYMOUS } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { clone, type GitDoor } from './doors';
import { browse } from './public/browse';
import { unrecorded } from './public/site-list';
import { startPush } from './ref-updates';
import { askAbout } from './site-users';

export type Right = 'read' | 'write';

const AT_ONCE = 4;
const VERBS = { read: 'read', write: 'start a push to' };

/** The sandbox's own administrator is nobody of the site's, and counts only if `listed` has `admin`. */
export async function checkExactly(
  world: AclWorld,
  listed: string[],
  right: Right,
  name: string,
): Promise<void> {
  world.evidence.checkExamined();
  world.ledger.known('repository', name);
  const { name: admin } = await world.model.person(ADMIN);
  const users = await usersOf(world);
  const everyone = [...new Set([...users, ...(listed.includes(ADMIN) ? [ADMIN] : []), ANONYMOUS])];
  const stranger = listed.find((who) => !everyone.includes(who));
  if (stranger)
    throw new Broken(
      `The site has no user called ${stranger}${didYouMean(stranger, everyone) || '.'}`,
    );

  const isAllowed = async (who: string): Promise<boolean> =>
    who === ANONYMOUS
      ? publicCan(world, right, name, listed.includes(who))
      : verdictOf(await tryAs(world, who, who === admin, right, name));
  const verdicts = await unrecorded(world, () =>
    pMap(everyone, isAllowed, { concurrency: AT_ONCE }),
  );
  const isListed = (who: string): boolean =>
    listed.includes(who) || (who === admin && listed.includes(ADMIN));
  const wrong = everyone.flatMap((who, index) =>
    verdicts[index] === isListed(who)
      ? []
      : verdicts[index]
        ? `+ ${who} can, and is not listed`
        : `- ${who} is listed, and can't`,
  );
  if (wrong.length > 0)
    throw new WrongVerdict(
      quoting(`These are not exactly the people who can ${VERBS[right]} ${name}:`, ...wrong),
    );
  const untried = Object.entries(world.target.doors).flatMap(([door, one]) =>
    'unchecked' in one ? ` Not over ${door}: ${one.unchecked}.` : [],
  );
  world.log(`Asked about ${users.length} users and the public.${untried.join('')}`);
}

/** The site's and this scenario's, by their plain names. */
async function usersOf({ target, server, admin, ledger, names }: AclWorld): Promise<string[]> {
  const sites =
    target.sandbox?.residents('user') ??
    needed(await server.list(admin, 'user'), 'list the users').names;
  const others = [...sites].filter(
    (user) => !isTestName(user) && ledger.stateOf('user', names.plain(user)) !== 'gone',
  );
  const own = ledger.present('user');
  const twin = own.find((user) => names.suffix && others.includes(user));
  if (twin)
    throw new Broken(
      `Both this scenario and the site have a user ${twin}. Give the scenario's another name.`,
    );
  return [...new Set([...others, ...own])].sort();
}

/** Those whose keys the suite has try it themselves. About the rest, the server is asked. */
function tryAs(
  world: AclWorld,
  user: string,
  isAdmin: boolean,
  right: Right,
  name: string,
): Promise<Result> {
  const { sandbox, settings } = world.target;
  const isNamesake =
    user === ADMIN && !isAdmin && (!sandbox || sandbox.residents('user').has(ADMIN));
  // A Gitano site's rules may treat "as ann" otherwise than ann, and there a key is cheap.
  const hasKey =
    isAdmin ||
    user === ADMIN ||
    world.ledger.stateOf('user', user) === 'present' ||
    (sandbox && settings.server === 'gitano');
  if (isNamesake) return askDirectly(world, user, name, right);
  return hasKey
    ? tryAt(world, isAdmin ? ADMIN : user, right, name, 'ssh')
    : askAbout(world, user, name, right);
}

async function askDirectly(
  world: AclWorld,
  user: string,
  name: string,
  right: Right,
): Promise<Result> {
  const rights = await world.server.rightsOf(world.admin, user);
  return {
    outcome: rights.get(world.ledger.known('repository', name))?.[right] ? 'allowed' : 'refused',
    said: '',
  };
}

const tryAt = (
  world: AclWorld,
  who: string,
  right: Right,
  name: string,
  door: GitDoor,
): Promise<Result> =>
  right === 'read'
    ? clone(world, who, name, door, '--depth=1', '--no-checkout')
    : startPush(world, who, name, door);

async function publicCan(
  world: AclWorld,
  right: Right,
  name: string,
  isListed: boolean,
): Promise<boolean> {
  world.expected = isListed ? 'allowed' : 'refused';
  for (const door of ['git', 'http', ...(right === 'read' ? (['cgit'] as const) : [])] as const) {
    if (!('url' in world.target.doors[door])) continue;
    if (
      verdictOf(
        await (door === 'cgit' ? browse(world, name) : tryAt(world, ANONYMOUS, right, name, door)),
      )
    )
      return true;
  }
  return false;
}

function verdictOf({ outcome, said }: Result): boolean {
  if (outcome === 'allowed' || outcome === 'refused') return outcome === 'allowed';
  throw new Broken(quoting(`The server gave no verdict: the answer was "${outcome}".`, said));
}
