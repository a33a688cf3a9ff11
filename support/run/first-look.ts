// A push can shut a public door that stood open against the rules: Gitolite then removes a stray
// git-daemon-export-ok. So a live run that may write first notes what is open.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pMap from 'p-map';
import { groupBy, some, unique } from '../../lib/model/lists';
import { PUBLIC_DOORS, type PublicDoor } from '../../lib/model/question';
import { writeWhole } from '../../lib/system/files';
import { isTestName } from '../cleanup/suffix';
import { quoting } from '../errors';
import { Session } from '../tasks/session';
import { cgitIndex, sweepDoors, type OpenDoor } from './door-sweep';
import { scratchFolder } from './scratch';
import type { Target } from './target';

const SHOWN = 10;

/** The first check writes it, and every worker reads it. */
const record = (): string => join(scratchFolder(), 'first-look.json');
/** Each worker writes it as it ends, and the run's first process reads the last. */
const secondRecord = (): string => join(scratchFolder(), 'second-look.txt');

/** What the public could read as the run began. It is empty for a run that changes no live server. */
export const openAtFirst = (): OpenDoor[] =>
  existsSync(record()) ? (JSON.parse(readFileSync(record(), 'utf8')) as OpenDoor[]) : [];

export const openingOf = (repository: string, door: PublicDoor): OpenDoor | undefined =>
  openAtFirst().find((one) => one.repository === repository && one.door === door);

/** Records what is open now, and gives notes for the administrator. */
export async function lookFirst(target: Target): Promise<string[]> {
  const found: OpenDoor[] = [];
  const failures = await pMap(PUBLIC_DOORS, async (door) => {
    try {
      const names = (await target.model()).repositories.map(({ name }) => name);
      found.push(...(await look(target, door, names)));
      return [];
    } catch (error) {
      return quoting(`Could not look at ${door} before the first push:`, (error as Error).message);
    }
  });
  found.sort((a, b) => a.repository.localeCompare(b.repository) || a.how.localeCompare(b.how));
  writeWhole(record(), JSON.stringify(found));
  // Said at once, as the run may not live to look again.
  const open = unique(found.map(({ repository }) => repository));
  const summary = `Public before the first push: ${some(open, SHOWN)}.`;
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

async function shutSinceFirst(target: Target): Promise<OpenDoor[]> {
  const shut = await pMap(
    groupBy(openAtFirst(), ({ door }) => door),
    async (same) => {
      const now = await look(
        target,
        same[0].door,
        same.map(({ repository }) => repository),
      );
      const still = new Set(now.map(({ repository }) => repository));
      return same.filter(({ repository }) => !still.has(repository));
    },
  );
  return shut.flat();
}

/** Tries the usual way in at a door: one request for each repository, or cgit's index. */
async function look(target: Target, door: PublicDoor, names: string[]): Promise<OpenDoor[]> {
  const visitor = { target, session: new Session(target.settings.timeout) };
  const open =
    door === 'cgit'
      ? [...(await cgitIndex(visitor, true))].map((repository) => ({
          repository,
          door,
          how: "in cgit's index",
        }))
      : (await sweepDoors(visitor, [door], names)).open;
  return open
    .filter(({ repository }) => !isTestName(repository))
    .map((one) => ({ ...one, how: `${one.how}, before the run's first push` }));
}
