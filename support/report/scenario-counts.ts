import type { CoordinatorEventValues } from '@cucumber/cucumber/api';
import { SKIPPED } from '../gherkin/skipping';

/** Follows a run's messages to learn how much was really tested. */
export class ScenarioCounts {
  private readonly started = new Set<string>();
  private readonly skipped = new Set<string>();
  private readonly failed = new Set<string>();
  private readonly reasons = new Map<string, number>();

  add({ testCaseStarted, testStepFinished, attachment }: CoordinatorEventValues['message']): void {
    if (testCaseStarted) this.started.add(testCaseStarted.id);
    if (testStepFinished) {
      const status: string = testStepFinished.testStepResult.status;
      if (status !== 'PASSED')
        (status === 'SKIPPED' ? this.skipped : this.failed).add(testStepFinished.testCaseStartedId);
    }
    if (attachment?.body.startsWith(SKIPPED)) {
      const reason = attachment.body.slice(SKIPPED.length);
      this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    }
  }

  get executed(): number {
    return [...this.started].filter((id) => this.failed.has(id) || !this.skipped.has(id)).length;
  }

  /** Why scenarios were skipped. */
  notes(): string {
    return [...this.reasons].map(([reason, count]) => `\nSkipped ${count}: ${reason}.`).join('');
  }
}
