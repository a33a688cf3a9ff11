// Every way in which the public might get at a repository.
import { Cgit } from '../../clients/cgit';
import {
  DAEMON,
  DUMB_READ,
  HTTP_PUSHES,
  HTTP_READS,
  SMART_READ,
  type GitRequest,
} from '../../clients/git-requests';
import type { Door } from '../../run/target';
import type { AclWorld } from '../../world';

export interface Entrance {
  door: Door;
  /** Such as `by dumb HTTP at https://git.example.com/web.git`. */
  describe(repository: string): string;
  opens(repository: string): Promise<boolean>;
}

type Visitor = Pick<AclWorld, 'target' | 'session'>;

const SUFFIXES = ['.git', ''];

/** The usual one comes first. The sandbox's doors have just that one, and cgit's clone URLs. */
export function entrancesOf(world: Visitor, door: Door, service?: 'receive-pack'): Entrance[] {
  const found = world.target.doors[door];
  if (!('url' in found)) return [];
  const { sandbox } = world.target;
  const suffixes = sandbox ? SUFFIXES.slice(0, 1) : SUFFIXES;
  const making = (requests: GitRequest[]): Entrance[] =>
    suffixes.flatMap((suffix) =>
      requests.map((request): Entrance => ({
        door,
        describe: (repository) => `by ${request.name} at ${found.url}/${repository}${suffix}`,
        opens: (repository) => request.opens(world.session, `${found.url}/${repository}${suffix}`),
      })),
    );
  if (service) return door === 'git' || sandbox ? [] : making(HTTP_PUSHES);
  // The daemon tries both spellings by itself.
  if (door === 'git') return making([DAEMON]).slice(0, 1);
  return making(sandbox ? [door === 'http' ? SMART_READ : DUMB_READ] : HTTP_READS);
}

/** cgit's own pages, as opposed to the clone URLs below its address. */
export function cgitPages(world: Visitor): Entrance[] {
  const found = world.target.doors.cgit;
  if (!('url' in found)) return [];
  return SUFFIXES.map((suffix) => ({
    door: 'cgit',
    describe: (repository) => `in cgit at ${found.url}/${repository}${suffix}/`,
    opens: (repository) => new Cgit(found.url, world.session).serves(repository + suffix),
  }));
}

/** Tries them all at once. An open one counts, even if another is broken. */
export async function openAmong(entrances: Entrance[], repository: string): Promise<Entrance[]> {
  const results = await Promise.allSettled(entrances.map((entrance) => entrance.opens(repository)));
  const open = entrances.filter(
    (_, at) => results[at]?.status === 'fulfilled' && results[at].value,
  );
  const failure = results.find((result) => result.status === 'rejected');
  if (failure && open.length === 0) throw failure.reason;
  return open;
}
