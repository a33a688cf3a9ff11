import type { CoordinatorEventValues } from '@cucumber/cucumber/api';
import { LaceError } from '../../lace';
import type { Tree } from '../../lace/gitano';
import { Broken } from '../../support/errors';
import type { Experiment } from '../../support/experiment';
import type { AclWorld } from '../../support/world';
import type { Heard, Job, Outcome } from './protocol';

/** With one suffix for all, the same question from two scenarios is replayed only once. */
const SAME_SUFFIX = 'x00000000';

/** One run of one scenario, with the original rules or with a mutant's. */
export class Trial implements Experiment {
  readonly outcome: Outcome = { status: 'passed', message: '', heard: [] };
  private original: Tree = new Map();
  private began = 0;

  constructor(private readonly job: Job) {}

  async before({ target: { sandbox } }: AclWorld): Promise<void> {
    const { mutation } = this.job;
    this.original = sandbox?.site.tree ?? this.original;
    if (mutation) await sandbox?.site.change('Mutate', { [mutation.file]: mutation.text });
    this.began = performance.now();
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

  /** The original rules are back before cleanup, which a mutant might not allow. */
  async after(world: AclWorld): Promise<void> {
    const { mutation } = this.job;
    if (mutation)
      await world.target.sandbox?.site.change('Restore', {
        [mutation.file]: this.original.get(mutation.file),
      });
    else this.outcome.heard = this.heardIn(world);
  }

  follow({ testStepFinished }: CoordinatorEventValues['message']): void {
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

  private heardIn({ witness, names }: AclWorld): Heard[] {
    const rulesIn = (tree: Tree): [string, string][] =>
      [...tree].filter(([path]) => path.endsWith('.lace'));
    return witness.rulings.map((ruling) => {
      const { facts, own, site, answer, time } = ruling;
      const edited = rulesIn(site).filter(([path, text]) => text !== this.original.get(path));
      const heard: Heard = {
        question: { facts, own: rulesIn(own), edited },
        answer:
          answer instanceof LaceError
            ? undefined
            : {
                effect: answer.effect,
                reason: answer.reason,
                file: answer.rule.file,
                line: answer.rule.line,
              },
        decisive: witness.decisive.has(ruling),
        at: time - this.began,
      };
      return names.suffix
        ? (JSON.parse(JSON.stringify(heard).replaceAll(names.suffix, SAME_SUFFIX)) as Heard)
        : heard;
    });
  }
}
