// What the public can do on a live server, by trying its doors.
import pMap from 'p-map';
import {
  cgitPages,
  entrancesOf,
  openAmong,
  type Entrance,
} from '../../../support/actions/public/entrances';
import { Cgit } from '../../../support/clients/cgit';
import { Broken, ReadOnly } from '../../../support/errors';
import { adminOf, type Door, type Target } from '../../../support/run/target';
import { AT_ONCE } from './server';

/** For each repository that someone can reach, how it was read and how a push was started. */
type Answers = Map<string, { read?: string; write?: string; isUnknown?: boolean }>;

const DOORS: Door[] = ['git', 'http', 'cgit'];
/** Up to so many repositories are tried at every entrance of each door. */
const FEW = 25;

/** If cgit is broken, trying its pages says so. */
export async function cgitIndex(target: Target): Promise<Set<string>> {
  const door = target.doors.cgit;
  return 'url' in door
    ? new Cgit(door.url, adminOf(target).session).index().catch(() => new Set<string>())
    : new Set();
}

/** By door. One that could not be tried is left out, and named in the notes. */
export async function tryDoors(
  target: Target,
  names: string[],
  inCgit: Set<string>,
  notes: string[],
): Promise<Map<Door, Answers>> {
  const place = { target, session: adminOf(target).session };
  const usual = (entrances: Entrance[]): Entrance[] =>
    names.length > FEW ? entrances.slice(0, 1) : entrances;
  const tried = new Map<Door, Answers>();
  for (const door of DOORS) {
    const isListed = (name: string): boolean => door === 'cgit' && inCgit.has(name);
    const answers: Answers = new Map(
      names.map((name) => [name, isListed(name) ? { read: "cgit's index" } : {}]),
    );
    const found = target.doors[door];
    const ways = {
      read: [
        ...(door === 'cgit' ? usual(cgitPages(place)) : []),
        ...usual(entrancesOf(place, door)),
      ],
      write: door === 'http' ? usual(entrancesOf(place, door, 'receive-pack')) : [],
    };
    let served = 0;
    try {
      if ('unchecked' in found) throw new Broken(`${found.unchecked}.`);
      await pMap(
        answers,
        async ([name, answer]) => {
          for (const right of ['read', 'write'] as const) {
            const [open] = await openAmong(ways[right], name).catch((error: unknown) => {
              if (!(error instanceof ReadOnly)) throw error;
              answer.isUnknown = true;
              return [];
            });
            if (!open) continue;
            served++;
            answer[right] = [answer[right], open.describe(name).replace(/^(by|in) | at .*/g, '')]
              .filter(Boolean)
              .join(', ');
          }
        },
        { concurrency: AT_ONCE },
      );
      tried.set(door, answers);
      const untried = names.filter((name) => answers.get(name)?.isUnknown).join(', ');
      if (untried)
        notes.push(`Not tried at ${found.url}, as asking might create them: ${untried}.`);
      if (served === 0)
        notes.push(`${found.url} served none of these. A wrong address would look the same.`);
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      notes.push(`The public's ${door} door was not tried: ${error.message.split('\n')[0]}`);
    }
  }
  if (names.length > FEW)
    notes.push(
      'Each door was tried at its usual entrance. With access --repository, it is tried at all of them.',
    );
  return tried;
}
