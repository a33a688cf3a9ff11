// Tries many repositories of a live server at its public doors. It changes nothing.

import pMap from 'p-map';
import { unique, uniqueBy } from '../../lib/model/lists';
import type { PublicDoor } from '../../lib/model/question';
import { counting, withStatus } from '../../lib/system/status';
import { Cgit } from '../clients/cgit';
import { ReadOnly } from '../errors';
import { cgitPages, entrancesOf, openAmong, type Entrance, type Visitor } from './entrances';

/** A way by which the public got at a repository. */
export interface OpenDoor {
  repository: string;
  door: PublicDoor;
  /** Such as `by dumb HTTP at https://git.example.com/web.git`. */
  how: string;
}

export interface Sweep {
  /** In the order of the repositories, and at most one for each repository and door. */
  open: OpenDoor[];
  /** Those that a read-only run did not ask for, as asking might create them. */
  untried: string[];
}

export interface SweepOptions {
  /** These get every entrance. The others get the usual ones, and any that opened for one of these. */
  thorough?: string[];
  /** What `cgitIndex` gave. To be listed there is to be open. */
  listed?: Set<string>;
  /** It asks whether a push can be started, and not whether a repository can be read. */
  service?: 'receive-pack';
}

/** Repositories at a time. git daemon takes 32 connections. */
const AT_ONCE = 6;

/** The repositories that cgit lists, as a visitor gets them unless it is to get `pastCache`. */
export async function cgitIndex(
  { target, session }: Visitor,
  pastCache = false,
): Promise<Set<string>> {
  const door = target.doors.cgit;
  return 'url' in door ? new Cgit(door.url, session, pastCache).index() : new Set();
}

/** All names are the server's. Throws Broken if a door gives neither the service nor a refusal. */
export async function sweepDoors(
  visitor: Visitor,
  doors: readonly PublicDoor[],
  repositories: string[],
  { thorough = [], listed, service }: SweepOptions = {},
): Promise<Sweep> {
  const lists = doors.flatMap((door) => [
    door === 'cgit' && !service ? cgitPages(visitor) : [],
    entrancesOf(visitor, door, service),
  ]);
  const all = lists.flat();
  const inUse = new Set(lists.flatMap((list) => list.slice(0, 1)));
  const opened = new Map<string, Entrance[]>();
  const untried: string[] = [];

  await withStatus('Trying the public doors', async (status) => {
    const advance = counting(unique([...thorough, ...repositories]).length, 'repositories', status);
    async function tryOne(repository: string, entrances: Entrance[]): Promise<void> {
      const open = await openAmong(entrances, repository).catch((error: unknown) => {
        if (!(error instanceof ReadOnly)) throw error;
        untried.push(repository);
        return [];
      });
      for (const entrance of open) inUse.add(entrance);
      opened.set(repository, open);
      advance();
    }
    await pMap(new Set(thorough), (repository) => tryOne(repository, all), { concurrency: 2 });
    const usual = all.filter((entrance) => inUse.has(entrance));
    const others = repositories.filter((repository) => !opened.has(repository));
    await pMap(others, (repository) => tryOne(repository, usual), { concurrency: AT_ONCE });
  });

  const open = repositories.flatMap((repository) => {
    const ways = (opened.get(repository) ?? []).map((entrance): OpenDoor => ({
      repository,
      door: entrance.door,
      how: entrance.describe(repository),
    }));
    if (listed?.has(repository) && doors.includes('cgit'))
      ways.push({ repository, door: 'cgit', how: "in cgit's index" });
    return uniqueBy(ways, ({ door }) => door);
  });
  return { open, untried };
}
