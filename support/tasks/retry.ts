import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_PAUSE_MS = 800;

/** Repeats `work` while it throws an error that `mayPass`, after random and growing pauses. */
export async function retrying<T>(
  tries: number,
  mayPass: (error: unknown) => boolean,
  work: () => Promise<T>,
): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await work();
    } catch (error) {
      if (tried >= tries || !mayPass(error)) throw error;
      await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, 25 * 2 ** tried));
    }
  }
}

/** Gives a function that runs the work handed to it one piece at a time. */
export function inTurn(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => undefined);
    return result;
  };
}
