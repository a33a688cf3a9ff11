// Says on standard error how far work has come, once it has taken a few seconds.

const EVERY_MS = 4000;

export type Status = (text: string) => void;

/** Prints at most one line every few seconds and drops the rest, so it can be called often. */
export function occasionally(): Status {
  let last = performance.now();
  return (text) => {
    if (performance.now() - last < EVERY_MS) return;
    process.stderr.write(`${text}\n`);
    last = performance.now();
  };
}

/** Such as `3/40 mutants, about 2 min left`. `began` is from `performance.now()`. */
export function progressWords(began: number, done: number, total: number, what: string): string {
  const seconds = Math.ceil((((performance.now() - began) / done) * (total - done)) / 1000);
  const time = seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${done}/${total} ${what}${done > 0 && done < total ? `, about ${time} left` : ''}`;
}

/** Gives a function to call as each of `total` things is done. */
export function counting(total: number, what: string, status = occasionally()): () => void {
  const began = performance.now();
  let done = 0;
  return () => status(progressWords(began, ++done, total, what));
}

/** The latest status is also shown while `work` waits, and says nothing. */
export async function withStatus<T>(
  first: string,
  work: (status: Status) => Promise<T>,
): Promise<T> {
  const show = occasionally();
  let latest = first;
  const timer = setInterval(() => show(latest), EVERY_MS / 4);
  try {
    return await work((text) => show((latest = text)));
  } finally {
    clearInterval(timer);
  }
}
