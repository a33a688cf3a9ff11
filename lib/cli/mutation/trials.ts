import type { Job, Outcome } from '../scenario-pool/messages';
import type { Recording } from '../scenario-pool/pool';
import type { Run } from '../scenario-pool/start-worker';
import type { Forecast, Replay, Suspect } from './replay';

export interface Trial extends Outcome {
  recording: Recording;
  /** Which attempts it left out. */
  spared: string;
}

/** Real runs with mutants. Each stands for every mutant that gives its questions the same answers. */
export class Trials {
  private readonly made: Trial[] = [];

  constructor(private readonly replay: Replay) {}

  failureFor(forecast: Forecast): Trial | undefined {
    return this.made.find((trial) => trial.status === 'failed' && forecast.repeats(trial));
  }

  async try(
    { recording, known }: Suspect,
    mutation: NonNullable<Job['mutation']>,
    forecast: Forecast,
    run: Run,
  ): Promise<Trial> {
    const { location } = recording;
    const spared = Object.keys(known).join();
    const earlier = this.made.find(
      (one) => one.recording === recording && one.spared === spared && forecast.repeats(one),
    );
    if (earlier) return earlier;

    let outcome = await run({ location, mutation, known });
    // A run that left attempts out may have gone wrong for want of them.
    const wasShort = outcome.attempts.some((_, index) => known[index]);
    if (wasShort && outcome.status !== 'passed' && !(await this.endsOnChange(outcome, recording)))
      outcome = await run({ location, mutation });

    const trial = { ...outcome, recording, spared };
    // If the scenario edited the mutant's file, its questions carry the mutant with them.
    const isTainted = trial.heard.some(({ question }) =>
      question.edited.some(([path]) => path === mutation.file),
    );
    if (isTainted) return trial;
    if ((await this.differs(trial)) || trial.status === 'passed') this.made.push(trial);
    return trial;
  }

  /** Whether it failed at an attempt that came out otherwise, on an answer that the mutant changed. */
  private async endsOnChange(outcome: Outcome, recording: Recording): Promise<boolean> {
    const last = outcome.attempts.length - 1;
    return (
      outcome.status === 'failed' &&
      outcome.attempts[last]?.outcome !== recording.attempts[last]?.outcome &&
      this.differs({ ...outcome, heard: outcome.heard.filter(({ attempt }) => attempt === last) })
    );
  }

  /** A failure on answers that the original rules give too may not be of the mutant's making. */
  private async differs(outcome: Outcome): Promise<boolean> {
    this.replay.learn(outcome);
    return !(await this.replay.forecast()).repeats(outcome);
  }
}
