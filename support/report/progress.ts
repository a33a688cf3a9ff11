/** A count on standard error: redrawn on a terminal, and a line for each tenth in a log. */
export class Progress {
  private done = 0;

  constructor(
    private readonly what: string,
    private readonly total: number,
  ) {}

  advance(): void {
    const text = `${++this.done}/${this.total} ${this.what}`;
    const isLast = this.done === this.total;
    if (process.stderr.isTTY) process.stderr.write(`\r${text}${isLast ? '\n' : ''}`);
    else if (isLast || this.done % Math.ceil(this.total / 10) === 0)
      process.stderr.write(`${text}\n`);
  }
}
