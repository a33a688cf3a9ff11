// A push can shut a public door that stood open against the rules: Gitolite then removes a stray
// git-daemon-export-ok. So a live run that may write first notes what is open.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pMap from 'p-map';
import { writeWhole } from '../../lib/system/files';
import { isTestName } from '../cleanup/suffix';
import { Cgit } from '../clients/cgit';
import { DAEMON, SMART_READ } from '../clients/git-requests';
import { quoting } from '../errors';
import { Session } from '../tasks/session';
import { liveSite } from './live-site';
import { scratchFolder } from './scratch';
import type { Door, Target } from './target';

export interface Opening {
  repository: string;
  door: Door;
  /** Such as `by git:// at git://git.example.com/web.git, before the run's first push`. */
  how: string;
}

/** Repositories at a time. git daemon takes 32 connections. */
const AT_ONCE = 6;
const SHOWN = 10;
const DOORS = ['git', 'http', 'cgit'] as const;

/** The first check writes it, and every worker reads it. */
const record = (): string => join(scratchFolder(), 'first-look.json');
/** Each worker writes it as it ends, and the run's first process reads the last. */
const secondRecord = (): string => join(scratchFolder(), 'second-look.txt');
let openings: Opening[] | undefined;

/** What the public could read as the run began. It is empty for a run that changes no live server. */
export function openAtFirst(): Opening[] {
  if (!openings && existsSync(record()))
    openings = JSON.parse(readFileSync(record(), 'utf8')) as Opening[];
  return openings ?? [];
}

export const openingOf = (repository: string, door: Door): Opening | undefined =>
  openAtFirst().find((one) => one.repository === repository && one.door === door);

/** Gives notes for the administrator. */
export async function lookFirst(target: Target): Promise<string[]> {
  if (target.sandbox || target.settings.readOnly) return [];
  const names = async (): Promise<string[]> =>
    (await liveSite(target)).site.repositories.map(({ name }) => name);
  const found: Opening[] = [];
  const failures = await pMap(DOORS, (door) =>
    look(target, door, names, (opening) => found.push(opening)).then(
      () => [],
      ({ message }: Error) => quoting(`Could not look at ${door} before the first push:`, message),
    ),
  );
  found.sort((a, b) => a.repository.localeCompare(b.repository) || a.how.localeCompare(b.how));
  writeWhole(record(), JSON.stringify(found));
  // Said at once, as the run may not live to look again.
  const open = [...new Set(found.map(({ repository }) => repository))];
  const more = open.length > SHOWN ? `, and ${open.length - SHOWN} more` : '';
  const summary = `Public before the first push: ${open.slice(0, SHOWN).join(', ')}${more}.`;
  return [...(open.length > 0 ? [summary] : []), ...failures.flat()];
}

/** For the end of a run. The next one would not see what this one has shut. */
export async function lookAgain(target: Target): Promise<void> {
  const problem = await shutSinceFirst(target).then(
    (shut) =>
      shut.length > 0 &&
      quoting(
        'These were open to the public as the run began, and are shut now. Find out what opened them, and who has read them:',
        ...shut.map(({ repository, how }) => `${repository}: ${how}`),
      ),
    ({ message }: Error) => quoting('Could not look at the public doors again:', message),
  );
  if (problem) writeWhole(secondRecord(), problem);
}

/** What `lookAgain` found. It fails the run. */
export const secondLookProblems = (): string[] =>
  existsSync(secondRecord()) ? [readFileSync(secondRecord(), 'utf8')] : [];

async function shutSinceFirst(target: Target): Promise<Opening[]> {
  const still = new Set<string>();
  for (const door of new Set(openAtFirst().map((one) => one.door))) {
    const names = openAtFirst().flatMap((one) => (one.door === door ? one.repository : []));
    const given = (): Promise<string[]> => Promise.resolve(names);
    await look(target, door, given, ({ repository }) => still.add(`${door} ${repository}`));
  }
  return openAtFirst().filter(({ door, repository }) => !still.has(`${door} ${repository}`));
}

/** Tries the usual way in at a door: one request for each repository, or cgit's index. */
async function look(
  { doors, settings }: Target,
  door: Door,
  names: () => Promise<string[]>,
  onOpen: (opening: Opening) => unknown,
): Promise<void> {
  const found = doors[door];
  if (!('url' in found)) return;
  const session = new Session(settings.timeout);
  const note = (repository: string, how: string): unknown =>
    isTestName(repository) ||
    onOpen({ repository, door, how: `${how}, before the run's first push` });
  if (door === 'cgit') {
    for (const name of await new Cgit(found.url, session, true).index())
      note(name, "in cgit's index");
    return;
  }
  const request = door === 'git' ? DAEMON : SMART_READ;
  async function tryOne(name: string, url: string): Promise<void> {
    if (await request.opens(session, url)) note(name, `by ${request.name} at ${url}`);
  }
  await pMap(await names(), (name) => tryOne(name, `${found.url}/${name}.git`), {
    concurrency: AT_ONCE,
  });
}
