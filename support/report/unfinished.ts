// However a run dies, its reports say so, and why.
import { onAbandon } from '../run/abandon';
import { writeRedReports } from './red-reports';
import { summariseNothing } from './step-summary';

let isWatching = false;
let isReported = false;

export function reportNothing(reason: string): void {
  markReported();
  writeRedReports(reason);
  summariseNothing(reason);
}

export const markReported = (): void => void (isReported = true);

export function watchForDeath(): void {
  if (isWatching) return;
  isWatching = true;
  let reason = 'The run ended before it had any results. Its terminal output says why.';
  // So that even after SIGKILL, CI cannot publish an older green report.
  writeRedReports(reason);
  onAbandon(reportNothing);

  const keep = (error: unknown): void => {
    if (error instanceof Error)
      reason =
        error.cause instanceof Error ? `${error.message}\n${error.cause.message}` : error.message;
  };
  // When steps fail to load or an option is bad, Cucumber logs the error, and tells no plugin.
  const log = console.error;
  console.error = (...args: unknown[]) => {
    keep(args[0]);
    log(...args);
  };
  process.on('uncaughtExceptionMonitor', keep);
  process.on('exit', () => isReported || reportNothing(reason));
}
