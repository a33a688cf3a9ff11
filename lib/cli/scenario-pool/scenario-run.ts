import type { Envelope, PickleStep } from '@cucumber/messages';
import { Broken } from '../../../support/errors';
import type { AclWorld } from '../../../support/world';
import type { Rulebook } from '../rulebook/rulebook';
import { AttemptLog } from './attempt-log';
import type { Job, Outcome } from './messages';

/** One run of one scenario, with the original rules or with a mutant's. */
export class ScenarioRun {
  readonly outcome: Outcome = { status: 'passed', message: '', heard: [], attempts: [] };
  private log?: AttemptLog;

  constructor(
    private readonly job: Job,
    private readonly rulebook: Rulebook,
  ) {}

  async before(world: AclWorld): Promise<void> {
    const { mutation, known } = this.job;
    const sandbox = world.target?.sandbox;
    if (!sandbox) return;
    if (mutation) await sandbox.edit({ [mutation.file]: mutation.text });
    this.log = new AttemptLog(world, known);
  }

  stepBegins(step: PickleStep): void {
    this.log?.stepBegins(step.argument?.dataTable !== undefined);
  }

  stepFailed(error: unknown): void {
    if (
      !(error instanceof Error) ||
      error instanceof Broken ||
      error.message.includes('function timed out')
    )
      return;
    Object.assign(this.outcome, { status: 'failed', message: error.message });
  }

  async after(): Promise<void> {
    if (!this.log) return;
    const { rulebook, job } = this;
    const site = new Map(rulebook.tree);
    if (job.mutation) site.set(job.mutation.file, job.mutation.text);
    await this.log.flush();
    this.outcome.attempts = this.log.attempts;
    this.outcome.heard = this.log.rulings.flatMap(({ ruling, attempt, isExamined }) => {
      const { question, answer } = rulebook.recall(ruling, site) ?? {};
      if (!question) return [];
      const { rule } = ruling;
      // Line numbers mean something else in a file that the scenario edited.
      const counts = isExamined && rule && !question.edited.some(([path]) => path === rule.file);
      return {
        question,
        answer,
        attempt,
        examined: counts ? `${rule.file}:${rule.line}` : undefined,
      };
    });
  }

  follow({ testStepFinished }: Envelope): void {
    const { status = 'PASSED', message = '' } = (testStepFinished?.testStepResult ?? {}) as {
      status?: string;
      message?: string;
    };
    if (status === 'PASSED' || this.outcome.status === 'failed' || this.outcome.status === 'broken')
      return;
    Object.assign(
      this.outcome,
      status === 'SKIPPED'
        ? { status: 'skipped' }
        : { status: 'broken', message: message || `A step is ${status.toLowerCase()}.` },
    );
  }
}

/** The worker runs one at a time, and its hooks find it here. */
export const inHand: { run?: ScenarioRun } = {};
