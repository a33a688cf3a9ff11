import { redraw } from '../../lib/system/status';

/** A count on standard error: redrawn on a terminal, and a line for each tenth in a log. */
export class Progress {
  private readonly began = performance.now();
  private done = 0;

  constructor(
    private readonly what: string,
    private readonly total: number,
  ) {}

  advance(): void {
    const text = `${++this.done}/${this.total} ${this.what}`;
    const isLast = this.done === this.total;
    if (process.stderr.isTTY)
      redraw(`${text}${isLast ? '\n' : timeLeft(this.began, this.done, this.total)}`);
    else if (isLast || this.done % Math.ceil(this.total / 10) === 0)
      process.stderr.write(`${text}\n`);
  }
}

/** The tail of a progress line. `began` is from `performance.now()`. */
export function timeLeft(began: number, done: number, total: number): string {
  if (done === 0 || done === total) return '';
  const seconds = Math.ceil((((performance.now() - began) / done) * (total - done)) / 1000);
  return `, about ${seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}
