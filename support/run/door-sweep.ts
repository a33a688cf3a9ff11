// Tries many repositories of a live server at its public doors. It changes nothing.

import pMap from 'p-map';
import { uniqueBy } from '../../lib/model/lists';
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
  /** Each repository is tried at every entrance, and not only at the usual one of each door. */
  isThorough?: boolean;
  /** What `cgitIndex` gave. To be listed there is to be open. */
  listed?: Set<string>;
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
  { isThorough, listed }: SweepOptions = {},
): Promise<Sweep> {
  const lists = doors.flatMap((door) => [
    door === 'cgit' ? cgitPages(visitor) : [],
    entrancesOf(visitor, door),
  ]);
  const known = visitor.target.known.entrances ?? new Map<string, boolean>();
  const entrances = lists
    .flatMap((list) => (isThorough ? list : list.slice(0, 1)))
    .map((entrance): Entrance => ({
      ...entrance,
      async opens(repository) {
        const key = entrance.describe(repository);
        const isOpen = known.get(key) ?? (await entrance.opens(repository));
        known.set(key, isOpen);
        return isOpen;
      },
    }));
  const opened = new Map<string, Entrance[]>();
  const untried: string[] = [];

  await withStatus('Trying the public doors', async (status) => {
    const advance = counting(repositories.length, 'repositories', status);
    async function tryOne(repository: string): Promise<void> {
      const open = await openAmong(entrances, repository).catch((error: unknown) => {
        if (!(error instanceof ReadOnly)) throw error;
        untried.push(repository);
        return [];
      });

      opened.set(repository, open);
      advance();
    }
    await pMap(repositories, tryOne, { concurrency: isThorough ? 2 : AT_ONCE });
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
