// Tries many repositories of a live server at its public doors. It only reads them.
import pMap from 'p-map';
import { uniqueBy } from '../../../lib/model/lists';
import { Cgit } from '../../clients/cgit';
import { Progress } from '../../report/progress';
import type { Door } from '../../run/target';
import { ANONYMOUS } from '../../scenario/people';
import type { AclWorld } from '../../world';
import { checkDoor, NoControl } from './door-check';
import { cgitPages, entrancesOf, openAmong, type Entrance } from './entrances';

/** Repositories at a time. git daemon takes 32 connections. */
const AT_ONCE = 6;
/** So many get every entrance, as does each door's control. The rest get the usual ones, and any that those opened. */
const SAMPLE = 3;
const LONG_RUN = 100;

/** The repositories that cgit lists, if it is one of the doors. */
export const cgitIndex = async (world: AclWorld, doors: Door[]): Promise<Set<string>> =>
  doors.includes('cgit') ? new Cgit(world.door('cgit'), world.session).index() : new Set();

/** For each repository, the ways in which it is open: at most one for each door. All names are real. */
export async function sweepDoors(
  world: AclWorld,
  doors: Door[],
  repositories: string[],
  listed: Set<string>,
): Promise<{ open: Map<string, string[]>; noControl?: NoControl }> {
  world.expected = 'refused';
  const controls: string[] = [];
  let noControl: NoControl | undefined;
  const hasOwn = world.ledger
    .present('repository')
    .some((name) => repositories.includes(world.ledger.known('repository', name)));
  for (const door of doors) {
    try {
      controls.push(...[await checkDoor(world, door, hasOwn)].filter((name) => name !== undefined));
    } catch (error) {
      // Another door may still be open.
      if (!(error instanceof NoControl)) throw error;
      noControl = error;
    }
  }
  const own = repositories.filter((real) => real !== world.names.plain(real));
  await world.ruleReader.checkTestNames(
    ANONYMOUS,
    ...own.flatMap((repository) =>
      (['git', 'http'] as const).map((door) => ({ name: 'read', repository, door })),
    ),
  );

  const at = (door: Door, entrances = entrancesOf(world, door)): Entrance[] =>
    doors.includes(door) ? entrances : [];
  const [git, http, pages] = [at('git'), at('http'), at('cgit', cgitPages(world))];
  // A clone below cgit's address is a read over HTTP too.
  const belowCgit = doors.some((door) => door !== 'git') ? entrancesOf(world, 'cgit') : [];
  const all = [...git, ...http, ...pages, ...belowCgit];
  const working = new Set([git[0], http[0], pages[0]]);
  const open = new Map<string, string[]>(repositories.map((real) => [real, []]));
  const progress =
    repositories.length > LONG_RUN ? new Progress('repositories', repositories.length) : undefined;

  async function tryOne(repository: string, entrances: Entrance[]): Promise<void> {
    const opened = await openAmong(entrances, repository);
    for (const entrance of opened) working.add(entrance);
    if (!open.has(repository)) return;
    const ways = uniqueBy(opened, ({ door }) => door).map((one) => one.describe(repository));
    open.set(
      repository,
      listed.has(repository) && !opened.some(({ door }) => door === 'cgit')
        ? [...ways, "in cgit's index"]
        : ways,
    );
    progress?.advance();
  }

  const sample = new Set([...controls, ...repositories.slice(0, SAMPLE)]);
  await pMap(sample, (repository) => tryOne(repository, all), { concurrency: 2 });
  const inUse = all.filter((entrance) => working.has(entrance));
  await pMap(
    repositories.filter((real) => !sample.has(real)),
    (repository) => tryOne(repository, inUse),
    { concurrency: AT_ONCE },
  );
  return { open, noControl };
}
