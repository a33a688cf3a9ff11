import type { Example } from '../../gitano/analysis/difference';
import { applyMutant, diffOf, type Mutant, type Mutation } from '../../model/mutant';
import { InvalidRules, type Rulebook } from '../rulebook/rulebook';
import type { Recording } from '../scenario-pool/pool';
import type { Run } from '../scenario-pool/start-worker';
import { Replay, type Suspect } from './replay';
import { Trials, type Trial } from './trials';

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

/** Slight changes first: a run that kills one often stands for a gross change too, and seldom the other way. */
const BY_REACH: Mutation[] = ['drop condition', 'drop rule', 'negate condition', 'flip verdict'];

export const slightestFirst = (mutants: Mutant[]): Mutant[] =>
  mutants.toSorted((a, b) => BY_REACH.indexOf(a.kind) - BY_REACH.indexOf(b.kind));

export class Judge {
  private readonly replay: Replay;
  private readonly trials: Trials;

  constructor(
    private readonly rulebook: Rulebook,
    recordings: Recording[],
  ) {
    this.replay = new Replay(rulebook, recordings);
    this.trials = new Trials(this.replay);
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
    const { rulebook, trials } = this;
    const mutation = { file: mutant.file, text: applyMutant(mutant, rulebook.tree) };
    const forecast = await this.replay.forecast(mutation);
    let trouble: string | undefined;
    async function killerAmong(suspects: Suspect[]): Promise<Trial | undefined> {
      for (const suspect of suspects) {
        const trial = await trials.try(suspect, mutation, forecast, run);
        if (trial.status === 'failed') return trial;
        if (trial.status === 'broken') trouble ??= `${trial.recording.location}: ${trial.message}`;
      }
      return undefined;
    }

    let killer = trials.failureFor(forecast);
    if (killer) return killedBy(killer);
    const suspects = forecast.suspects();
    const byVerdict = suspects.filter(({ isVerdict }) => isVerdict);
    killer = await killerAmong(byVerdict);
    if (killer) return killedBy(killer);
    const changed = new Map(rulebook.tree).set(mutation.file, mutation.text);
    const { equivalence, example } = await rulebook.compare(mutant, changed);
    if (equivalence && byVerdict.length === 0) return { status: 'equivalent', reason: equivalence };
    killer = await killerAmong(suspects.filter(({ isVerdict }) => !isVerdict));
    if (killer) return killedBy(killer);
    return { status: trouble ? 'inconclusive' : 'survived', reason: trouble, example };
  }
}

const killedBy = ({ recording: { location, name } }: Trial): Result => ({
  status: 'killed',
  killedBy: `${location} ${name}`,
});
