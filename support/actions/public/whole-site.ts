// Tries every repository of the site at every public door. It only reads them.
import pMap from 'p-map';
import { Cgit } from '../../clients/cgit';
import { Broken, quoting, Unchecked, WrongVerdict } from '../../errors';
import { Progress } from '../../report/progress';
import { openAtFirst } from '../../run/first-look';
import type { Door } from '../../run/target';
import { ANONYMOUS } from '../../scenario/people';
import type { AclWorld } from '../../world';
import { checkDoor, NoControl } from './door-check';
import { cgitPages, entrancesOf, openAmong, type Entrance } from './entrances';
import { repositoriesOf, unrecorded } from './site-list';

/** Repositories at a time. git daemon takes 32 connections. */
const AT_ONCE = 6;
/** So many get every entrance, as does each door's control. The rest get the usual ones, and any that those opened. */
const SAMPLE = 3;
const LONG_RUN = 100;

export interface Claim {
  /** By plain name. Without it, all. */
  covers?: (name: string) => boolean;
  /** Asked only of those that prove to be public. */
  mayBePublic: (name: string, real: string) => boolean | Promise<boolean>;
  mustBePublic?: string[];
}

/** Throws WrongVerdict with each repository that is public and should not be, and where. */
export async function checkWholeSite(
  world: AclWorld,
  { covers = () => true, mayBePublic, mustBePublic = [] }: Claim,
): Promise<void> {
  const { doors } = world.target;
  const checked = (['git', 'http', 'cgit'] as const).filter((door) => 'url' in doors[door]);
  if (checked.length === 0) throw new Unchecked('no public door is set');
  world.expected = 'refused';
  const plain = (real: string): string =>
    real === world.server.adminRepository ? 'gitano-admin' : world.names.plain(real);
  const { open, noControl } = await unrecorded(world, () =>
    survey(world, checked, (real) => covers(plain(real))),
  );
  const found = [...open].flatMap(([real, ways]) => (ways.length > 0 ? [plain(real), real] : []));
  for (const { repository, how } of openAtFirst())
    if (covers(plain(repository)) && !found.includes(repository))
      open.set(repository, [...(open.get(repository) ?? []), how]);
  if (open.size === 0)
    throw new Broken(
      'The step covers no repository, so it would pass untried. Check the name, or create one first.',
    );

  for (const [real, ways] of open) world.rules.surveyed.set(real, ways.length > 0);

  const problems: string[] = [];
  for (const [real, ways] of open) {
    if (ways.length > 0 && !(await mayBePublic(plain(real), real)))
      problems.push(`${real} is public: ${ways.join('; ')}`);
  }
  for (const name of mustBePublic.filter((one) => !found.includes(one)))
    problems.push(
      `${name} ${[...open.keys()].map(plain).includes(name) ? 'is served at no public door' : "is not one of the site's repositories"}`,
    );
  const summary = `Tried ${open.size} ${open.size === 1 ? 'repository' : 'repositories'} over ${checked.join(', ')}`;
  if (problems.length > 0) throw new WrongVerdict(quoting(`${summary}:`, ...problems));
  if (noControl) throw noControl;
  const unchecked = Object.entries(doors).flatMap(([door, one]) =>
    'unchecked' in one ? [` Not over ${door}: ${one.unchecked}.`] : [],
  );
  world.log(`${summary}.${unchecked.join('')}`);
}

/** For each repository, the ways in which it is open: at most one for each door. */
async function survey(
  world: AclWorld,
  doors: Door[],
  covers: (real: string) => boolean,
): Promise<{ open: Map<string, string[]>; noControl?: NoControl }> {
  const controls: string[] = [];
  let noControl: NoControl | undefined;
  const hasOwn = world.ledger
    .present('repository')
    .some((name) => covers(world.ledger.known('repository', name)));
  for (const door of doors) {
    try {
      controls.push(...[await checkDoor(world, door, hasOwn)].filter((name) => name !== undefined));
    } catch (error) {
      // Another door may still be open.
      if (!(error instanceof NoControl)) throw error;
      noControl = error;
    }
  }
  const listed = doors.includes('cgit')
    ? await new Cgit(world.door('cgit'), world.session).index()
    : new Set<string>();
  const repositories = (await repositoriesOf(world, listed)).filter(covers);
  const own = repositories.filter((real) => real !== world.names.plain(real));
  await world.ruleReader.checkTestNames(
    ANONYMOUS,
    ...own.flatMap((repository) =>
      (['git', 'http'] as const).map((door) => ({ name: 'read', repository, door })),
    ),
  );

  const [git, http, belowCgit] = [
    entrancesOf(world, 'git'),
    entrancesOf(world, 'http'),
    entrancesOf(world, 'cgit'),
  ];
  const pages = cgitPages(world);
  const all = [...git, ...http, ...pages, ...belowCgit];
  const working = new Set([git[0], http[0], pages[0]]);
  const open = new Map<string, string[]>(repositories.map((real) => [real, []]));
  const progress =
    repositories.length > LONG_RUN ? new Progress('repositories', repositories.length) : undefined;

  async function tryOne(repository: string, entrances: Entrance[]): Promise<void> {
    const opened = await openAmong(entrances, repository);
    for (const entrance of opened) working.add(entrance);
    if (!open.has(repository)) return;
    const ways = doors.flatMap(
      (door) => opened.find((entrance) => entrance.door === door)?.describe(repository) ?? [],
    );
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
