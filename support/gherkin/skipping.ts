import { Unchecked } from '../errors';
import type { AclWorld } from '../world';

/** Marks the log line that says why, so that the end of the run can count the reasons. */
export const SKIPPED = 'Skipped: ';

/** Runs a step's work. What the target lacks skips the scenario, and errors get plain names. */
export async function skipIfUnchecked(
  world: AclWorld,
  work: () => unknown,
): Promise<'skipped' | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof Unchecked) {
      world.log(SKIPPED + error.message);
      return 'skipped';
    }
    if (error instanceof Error && world.names) {
      error.message = world.names.plain(error.message);
      error.stack &&= world.names.plain(error.stack);
    }
    throw error;
  }
}
