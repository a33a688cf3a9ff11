// Finds out whether the features notice a mutant, with as few runs as it can.
import { applyMutant, diffOf, type Example, type Mutant, type Mutation } from '../../model/mutant';
import type { Question } from '../../model/question';
import { InvalidRules, type Site } from '../../model/site';
import type { Recording, ScenarioPool } from '../scenario-pool/pool';
import type { Run } from '../scenario-pool/start-worker';
import { answersOf, Forecast, isSame, plainest, type Answer, type Suspect } from './forecast';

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

/** A run that failed. It would fail alike for any mutant that gives its questions the same answers. */
interface Failure {
  recording: Recording;
  questions: Question[];
  answers: Answer[];
}

const WHY_EQUIVALENT: Partial<Record<Mutation, string>> = {
  'drop rule': 'the rules after it give the same verdict, and only the wording differs',
  'swap neighbours': 'no request that reaches both gets different verdicts from them',
  'drop condition': 'the requests that it keeps out get the same verdict from other rules',
  'negate condition': 'the requests that it sorts get the same verdict either way',
  'widen match': 'the further values cannot occur, or get the same verdict from other rules',
  'narrow match': 'the values left out cannot occur, or get the same verdict from other rules',
};

/** Slight changes first: a run that kills one often stands for a gross change too, and seldom the other way. */
const BY_REACH: Mutation[] = ['drop condition', 'drop rule', 'negate condition', 'flip verdict'];
export const slightestFirst = (mutants: Mutant[]): Mutant[] =>
  mutants.toSorted((a, b) => BY_REACH.indexOf(a.kind) - BY_REACH.indexOf(b.kind));

export class Judge {
  /** By action, how often a scenario passed though an answer about it had changed. */
  private readonly passes = new Map<string, number>();
  private readonly failures: Failure[] = [];
  /** Mutants' sites that have been judged, and whose engines can serve again. */
  private readonly spare: Site[] = [];
  /** The plainest ways are quick to ask about, and show most mutants up. */
  private readonly plainly: Forecast;
  private readonly byAnyWay: Forecast;

  constructor(
    private readonly pool: ScenarioPool,
    private readonly recordings: Recording[],
  ) {
    this.plainly = new Forecast(pool.site, recordings, plainest);
    this.byAnyWay = new Forecast(pool.site, recordings, (question) => question);
  }

  async judge(mutant: Mutant, run: Run): Promise<Judged> {
    const { kind, file, line } = mutant;
    const { files } = this.pool.site;
    const changed = new Map(files).set(file, applyMutant(mutant, files));
    const result = await this.pool.openSite(changed, this.spare.pop()).then(
      (site) => this.resultOf(mutant, site, run).finally(() => this.spare.push(site)),
      (error: Error): Result => {
        if (error instanceof InvalidRules) return { status: 'invalid', reason: error.message };
        throw error;
      },
    );
    return { kind, file, line, diff: this.pool.decode(diffOf(mutant, files)), ...result };
  }

  close(): void {
    for (const site of this.spare) site.close();
  }

  private async resultOf({ kind, file, line }: Mutant, site: Site, run: Run): Promise<Result> {
    const { mutator, site: original } = this.pool;
    const error = mutator.errorIn?.(original, site);
    if (error) return { status: 'invalid', reason: error };
    const { byVerdict, byWords } = await this.plainly.suspects(site);
    for (const { recording, questions, answers } of this.failures) {
      const isSuspect = [...byVerdict, ...byWords].some((one) => one.recording === recording);
      if (isSuspect && isSame(await answersOf(site, questions), answers, recording))
        return killedBy(recording);
    }

    const tried = new Set<Recording>();
    let trouble: string | undefined;
    const killerAmong = async (suspects: Suspect[]): Promise<Recording | undefined> => {
      for (;;) {
        const [next] = suspects
          .filter((one) => !tried.has(one.recording))
          .sort((a, b) => this.costOf(a) - this.costOf(b));
        if (!next) return undefined;
        const { recording, changed } = next;
        tried.add(recording);
        const outcome = await run({
          location: recording.location,
          mutation: { file, text: site.files.get(file) ?? '' },
        });
        if (outcome.status === 'failed')
          return this.remember(recording, outcome.questions.map(plainest), site);
        if (outcome.status === 'broken') trouble ??= `${recording.location}: ${outcome.message}`;
        for (const { action } of changed)
          this.passes.set(action.name, (this.passes.get(action.name) ?? 0) + 1);
      }
    };

    let killer = await killerAmong(byVerdict);
    if (killer) return killedBy(killer);
    const { equivalent, example } = await mutator.compare(original, site);
    if (equivalent && byVerdict.length === 0)
      return {
        status: 'equivalent',
        reason: WHY_EQUIVALENT[kind] ?? 'no possible request gets another verdict',
      };

    // A claim about a set asks new questions of new rules, and a scenario's set-up asks some that are not recorded.
    const inPassing = this.recordings.find(({ consulted }) =>
      consulted.includes(`${file}:${line}`),
    );
    const others = this.recordings.filter((one) => one.coversSets || one === inPassing);
    killer =
      (await killerAmong(byWords)) ??
      (await killerAmong((await this.byAnyWay.suspects(site)).byVerdict)) ??
      (await killerAmong(others.map((recording) => ({ recording, changed: [], soonest: 0 }))));
    return killer
      ? killedBy(killer)
      : { status: trouble ? 'inconclusive' : 'survived', reason: trouble, example };
  }

  /** A scenario that comes to a changed answer soon goes first, unless such changes have been seen to pass. */
  private costOf({ changed, soonest }: Suspect): number {
    const passes = changed.map(({ action }) => this.passes.get(action.name) ?? 0);
    return passes.reduce((least, one) => Math.min(least, one), 1e6) * 100 + soonest;
  }

  private async remember(
    recording: Recording,
    questions: Question[],
    site: Site,
  ): Promise<Recording> {
    const answers = await answersOf(site, questions);
    // A failure on answers that the original gives too has some other cause.
    if (!isSame(await answersOf(this.pool.site, questions), answers, recording))
      this.failures.push({ recording, questions, answers });
    return recording;
  }
}

const killedBy = ({ location, name }: Recording): Result => ({
  status: 'killed',
  killedBy: `${location} ${name}`,
});
