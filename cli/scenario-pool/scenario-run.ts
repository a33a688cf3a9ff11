import type { Envelope } from '@cucumber/messages';
import { LaceError } from '../../lace';
import type { Tree } from '../../lace/gitano';
import type { LaceRuling } from '../../sandbox/gitano/ruling';
import { Broken } from '../../support/errors';
import type { AclWorld } from '../../support/world';
import type { Heard, Job, Outcome } from './messages';

/** One run of one scenario, with the original rules or with a mutant's. */
export class ScenarioRun {
  readonly outcome: Outcome = { status: 'passed', message: '', heard: [] };

  constructor(
    private readonly job: Job,
    private readonly original: Tree,
  ) {}

  async before({ target }: AclWorld): Promise<void> {
    const { mutation } = this.job;
    if (mutation) await target?.sandbox?.edit({ [mutation.file]: mutation.text });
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

  async after({ rules }: AclWorld): Promise<void> {
    if (this.job.mutation || !rules) return;
    await rules.collect();
    this.outcome.heard = [...new Set([...rules.all, ...rules.decisive])].map((ruling, at) => ({
      ...this.questionIn(ruling as LaceRuling),
      decisive: rules.decisive.has(ruling),
      at,
    }));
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

  private questionIn({ facts, own, site, answer }: LaceRuling): Pick<Heard, 'question' | 'answer'> {
    const rulesIn = (tree: Tree): [string, string][] =>
      [...tree].filter(([path]) => path.endsWith('.lace'));
    const edited = rulesIn(site).filter(([path, text]) => text !== this.original.get(path));
    const question = { facts, own: rulesIn(own), edited };
    if (answer instanceof LaceError) return { question };
    const { effect, reason, rule } = answer;
    return { question, answer: { effect, reason, file: rule.file, line: rule.line } };
  }
}

/** The worker runs one at a time, and its hooks find it here. */
export const inHand: { run?: ScenarioRun } = {};
