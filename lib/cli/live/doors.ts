// What the public can do on a live server, by trying its doors.

import { Broken } from '../../../support/errors';
import {
  cgitIndex,
  sweepDoors,
  type Sweep,
  type SweepOptions,
} from '../../../support/run/door-sweep';
import type { Visitor } from '../../../support/run/entrances';
import { adminOf, type Target } from '../../../support/run/target';
import { PUBLIC_DOORS, type PublicDoor } from '../../model/question';

/** For each repository that someone can reach, how it was read and how a push was started. */
type Answers = Map<string, { read?: string; write?: string; isUnknown?: boolean }>;

/** Up to so many repositories are tried at every entrance of each door. */
const FEW = 25;

const visitorOf = (target: Target): Visitor => ({ target, session: adminOf(target).session });

/** If cgit is broken, trying its pages says so. */
export const listedByCgit = (target: Target): Promise<Set<string>> =>
  cgitIndex(visitorOf(target)).catch(() => new Set<string>());

/** By door. One that could not be tried is left out, and named in the notes. */
export async function tryDoors(
  target: Target,
  names: string[],
  listed: Set<string>,
  notes: string[],
): Promise<Map<PublicDoor, Answers>> {
  const thorough = names.length > FEW ? [] : names;
  const tried = new Map<PublicDoor, Answers>();
  for (const door of PUBLIC_DOORS) {
    const found = target.doors[door];
    const sweep = (options: SweepOptions): Promise<Sweep> =>
      sweepDoors(visitorOf(target), [door], names, { thorough, ...options });
    try {
      if ('unchecked' in found) throw new Broken(`${found.unchecked}.`);
      const read = await sweep({ listed });
      const write = door === 'http' ? await sweep({ service: 'receive-pack' }) : undefined;
      const answers: Answers = new Map(read.untried.map((name) => [name, { isUnknown: true }]));
      for (const [right, open] of Object.entries({ read: read.open, write: write?.open ?? [] }))
        for (const { repository, how } of open)
          answers.set(repository, {
            ...answers.get(repository),
            [right]: how.replace(/^(by|in) | at .*/g, ''),
          });
      tried.set(door, answers);
      if (read.untried.length > 0)
        notes.push(
          `Not tried at ${found.url}, as asking might create them: ${read.untried.join(', ')}.`,
        );
      if (read.open.length === 0)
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
