import type { Example } from '../../lace/analysis/difference';
import { applyMutant, diffOf, type Mutant, type Mutation } from '../../lace/analysis/mutants';
import { InvalidRules, type Rulebook } from '../rulebook/rulebook';
import type { Job, Outcome } from '../scenario-pool/messages';
import type { Recording } from '../scenario-pool/pool';
import type { Run } from '../scenario-pool/start-worker';
import { Replay, type Forecast, type Suspect } from './replay';

export interface Judged {
  kind: Mutation;
  file: string;
  line: number;
  diff: string;
  /**
   * - `killed`: a scenario failed on a wrong verdict.
   * - `equivalent`: it gives every request the same verdict.
   * - `invalid`: an error in the rules, which needs no scenario to be noticed.
   * - `inconclusive`: scenarios broke, as by a time-out, and none failed.
   */
  status: 'killed' | 'survived' | 'equivalent' | 'invalid' | 'inconclusive';
  killedBy?: string;
  reason?: string;
  example?: Example;
}

type Result = Pick<Judged, 'status' | 'killedBy' | 'reason' | 'example'>;

/** A real run with a mutant. It stands for every mutant that gives its questions the same answers. */
interface Trial extends Outcome {
  recording: Recording;
  /** Which attempts it left out. */
  spared: string;
}

/** Slight changes first: a run that kills one often stands for a gross change too, and seldom the other way. */
const BY_REACH: Mutation[] = ['drop condition', 'drop rule', 'negate condition', 'flip verdict'];

export const slightestFirst = (mutants: Mutant[]): Mutant[] =>
  mutants.toSorted((a, b) => BY_REACH.indexOf(a.kind) - BY_REACH.indexOf(b.kind));

export class Judge {
  private readonly replay: Replay;
  private readonly trials: Trial[] = [];

  constructor(
    private readonly rulebook: Rulebook,
    recordings: Recording[],
  ) {
    this.replay = new Replay(rulebook, recordings);
  }

  async judge(mutant: Mutant, run: Run): Promise<Judged> {
    const { kind, file, line } = mutant;
    const result = await this.resultOf(mutant, run).catch((error: Error): Result => {
      if (error instanceof InvalidRules) return { status: 'invalid', reason: error.message };
      throw error;
    });
    return { kind, file, line, diff: diffOf(mutant, this.rulebook.tree), ...result };
  }

  private async resultOf(mutant: Mutant, run: Run): Promise<Result> {
    const { rulebook } = this;
    const mutation = { file: mutant.file, text: applyMutant(mutant, rulebook.tree) };
    const forecast = await this.replay.forecast(mutation);
    const suspects = forecast.suspects();
    const killed = ({ recording: { location, name } }: Trial): Result => ({
      status: 'killed',
      killedBy: `${location} ${name}`,
    });
    let trouble: string | undefined;
    const tryEach = async (some: Suspect[]): Promise<Trial | undefined> => {
      const earlier = this.trials.find(
        (trial) =>
          trial.status === 'failed' &&
          some.some(({ recording }) => recording === trial.recording) &&
          forecast.repeats(trial),
      );
      if (earlier) return earlier;
      for (const suspect of some) {
        const trial = await this.trial(suspect, forecast, mutation, run);
        if (trial.status === 'failed') return trial;
        if (trial.status === 'broken') trouble ??= `${trial.recording.location}: ${trial.message}`;
      }
      return undefined;
    };

    const byVerdict = suspects.filter(({ isVerdict }) => isVerdict);
    let killer = await tryEach(byVerdict);
    if (killer) return killed(killer);
    const changed = new Map(rulebook.tree).set(mutation.file, mutation.text);
    const { equivalence, example } = await rulebook.compare(mutant, changed);
    if (equivalence && byVerdict.length === 0) return { status: 'equivalent', reason: equivalence };
    killer = await tryEach(suspects.filter(({ isVerdict }) => !isVerdict));
    if (killer) return killed(killer);
    return { status: trouble ? 'inconclusive' : 'survived', reason: trouble, example };
  }

  private async trial(
    { recording, known }: Suspect,
    forecast: Forecast,
    mutation: NonNullable<Job['mutation']>,
    run: Run,
  ): Promise<Trial> {
    const spared = Object.keys(known).join();
    const earlier = this.trials.find(
      (trial) =>
        trial.recording === recording && trial.spared === spared && forecast.repeats(trial),
    );
    if (earlier) return earlier;
    const { location } = recording;
    let outcome = await run({ location, mutation, known });
    if (!isConclusive(outcome, recording, known)) outcome = await run({ location, mutation });
    const trial = { ...outcome, recording, spared };
    // The questions hold no trace of the mutant, unless the scenario edited its file.
    if (
      trial.heard.every(({ question }) => question.edited.every(([path]) => path !== mutation.file))
    ) {
      this.replay.learn(trial);
      // A failure that the original rules' answers would give too is not of the mutant's making.
      const original = await this.replay.forecast();
      if (trial.status === 'passed' || !original.repeats(trial)) this.trials.push(trial);
    }
    return trial;
  }
}

/** A run that left attempts out may have gone wrong for want of them, unless it failed on a changed verdict. */
function isConclusive(outcome: Outcome, recording: Recording, known: Suspect['known']): boolean {
  const { status, attempts, heard } = outcome;
  if (status === 'passed' || !attempts.some((_, index) => known[index])) return true;
  const last = attempts.length - 1;
  const before = new Map(
    recording.heard
      .filter(({ attempt }) => attempt === last)
      .map(({ question, answer }) => [JSON.stringify(question.asked), answer?.allowed]),
  );
  const isTurned = ({ question, answer, attempt }: Outcome['heard'][number]): boolean =>
    attempt === last && before.get(JSON.stringify(question.asked)) === !answer?.allowed;
  return (
    status === 'failed' &&
    attempts[last]?.outcome !== recording.attempts[last]?.outcome &&
    heard.some(isTurned)
  );
}
