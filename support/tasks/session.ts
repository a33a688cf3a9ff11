import { atExit } from '../../lib/system/exit';
import { NotStarted } from '../../lib/system/child';
import { Broken } from '../errors';

/** The work that one scenario has in flight: it is limited in time, recorded, and can be stopped. */
export class Session {
  /** What was run and what came back, for the report. Never holds standard input. */
  readonly transcript: string[] = [];
  private readonly running = new Map<AbortController, Promise<unknown>>();
  private cancelled?: Broken;

  constructor(readonly seconds: number) {}

  /** `work` must end soon after its signal is aborted, with its children gone. */
  async run<T>(what: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.cancelled) throw this.cancelled;
    const controller = new AbortController();
    const timer = setTimeout(() => {
      const cure = 'Check the server, or raise ACL_TIMEOUT.';
      controller.abort(new Broken(`${what} timed out after ${this.seconds} s. ${cure}`));
    }, this.seconds * 1000);
    const release = atExit(() => controller.abort(new Broken('The run has ended.')));
    const result = work(controller.signal);
    this.running.set(controller, result);
    try {
      const value = await result;
      controller.signal.throwIfAborted();
      return value;
    } catch (error) {
      if (controller.signal.aborted) throw controller.signal.reason;
      throw error instanceof NotStarted ? new Broken(error.message) : error;
    } finally {
      clearTimeout(timer);
      release();
      this.running.delete(controller);
    }
  }

  record(command: string, ...answers: string[]): void {
    const shown = answers.map((answer) => abridge(answer.trimEnd())).filter(Boolean);
    this.transcript.push([command, ...shown].join('\n'));
  }

  /** Stops what is running, waits until it has gone, and refuses anything more. */
  async cancel(reason: string): Promise<void> {
    this.cancelled ??= new Broken(reason);
    for (const controller of this.running.keys()) controller.abort(this.cancelled);
    await Promise.allSettled(this.running.values());
  }
}

function abridge(text: string): string {
  const safe = text.replace(/\bAAAA[\w+/]{40,}=*/g, '[key]').replace(/[^\P{Cc}\n\t]/gu, '');
  return safe.length > 2000
    ? `${safe.slice(0, 2000)}\n[${safe.length - 2000} more characters]`
    : safe;
}
