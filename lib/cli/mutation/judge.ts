// Finds out whether the features notice a mutant. The search answers for claims, and only stories are run.

import { supposedWords, wayWords } from '../../model/action-words';
import type { Claim } from '../../model/claim';
import { deedWords } from '../../model/detours';
import { areProvedSame, differences, firstDifference, type Witness } from '../../model/differences';
import { judge } from '../../model/judge';
import { unique } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/logic/language';
import { applyMutant, diffOf, type Mutant, type Mutation } from '../../model/mutant';
import { personWords } from '../../model/people';
import { BadSet, parseRepositories } from '../../model/sets';
import { InvalidRules, type Site } from '../../model/site';
import type { Changes } from '../../sandbox/site-copy';
import type { RunScenario, ScenarioRun } from '../scenario-pool/scenario-run';
import { likeliestClaims, likeliestRuns, type Claimed } from './killers';
import type { WrittenRules } from './written-rules';

export interface Judged {
  kind: Mutation;
  file: string;
  line: number;
  diff: string;
  /**
   * - `killed`: a claim is untrue of it, or a scenario failed on a wrong verdict.
   * - `equivalent`: it gives every request the same verdict.
   * - `invalid`: an error in the rules, which needs no scenario to be noticed.
   * - `inconclusive`: scenarios broke, as by a time-out, and none failed.
   */
  status: 'killed' | 'survived' | 'equivalent' | 'invalid' | 'inconclusive';
  killedBy?: string;
  /** For one that is killed: its scenario really failed, where otherwise the search says that it would. */
  isTried?: boolean;
  reason?: string;
  example?: Example;
}

/** A request whose verdict a mutant changes. */
export interface Example {
  words: string;
  request: Record<string, unknown>;
  before: 'allow' | 'deny';
  after: 'allow' | 'deny';
}

type Result = Omit<Judged, 'kind' | 'file' | 'line' | 'diff'>;

const WHY_EQUIVALENT: Partial<Record<Mutation, string>> = {
  'drop rule': 'the rules after it give the same verdict, and only the wording differs',
  'swap neighbours': 'no request that reaches both gets different verdicts from them',
  'drop condition': 'the requests that it keeps out get the same verdict from other rules',
  'negate condition': 'the requests that it sorts get the same verdict either way',
  'widen match': 'the further values cannot occur, or get the same verdict from other rules',
  'narrow match': 'the values left out cannot occur, or get the same verdict from other rules',
};

/** Of the kills that the search finds, these are tried for real: the first, the hundredth, and so on. */
const SAMPLE = /^1(00)*$/;
const MOST_WITNESSES = 10;

export class Judge {
  /** The last mutant's site, whose engine can serve again. */
  private spare?: Site;
  private killsBySearch = 0;

  private readonly claims: Claimed[];

  /** `runs` have passed with the rules as they are written. */
  constructor(
    private readonly rules: WrittenRules,
    private readonly run: RunScenario,
    private readonly runs: ScenarioRun[],
  ) {
    this.claims = runs.flatMap((one) => one.claims.map((claim) => ({ claim, run: one })));
  }

  async judge(mutant: Mutant): Promise<Judged> {
    const { kind, file, line } = mutant;
    const { site, open, decode } = this.rules;
    const [changed, replacing] = [
      new Map(site.files).set(file, applyMutant(mutant, site.files)),
      this.spare,
    ];
    this.spare = undefined;
    const result = await open(changed, replacing).then(
      (own) => this.resultOf(mutant, (this.spare = own)),
      (error: Error): Result => {
        if (error instanceof InvalidRules) return { status: 'invalid', reason: error.message };
        throw error;
      },
    );
    return { kind, file, line, diff: decode(diffOf(mutant, site.files)), ...result };
  }

  private async resultOf({ kind, file, line }: Mutant, site: Site): Promise<Result> {
    const { mutator, site: original } = this.rules;
    const error = mutator.errorIn?.(original, site);
    if (error) return { status: 'invalid', reason: error };
    const difference = await firstDifference(original, site);
    if (areProvedSame(difference))
      return {
        status: 'equivalent',
        reason: WHY_EQUIVALENT[kind] ?? 'no possible request gets another verdict',
      };

    const changes = { [file]: site.files.get(file) };
    const [witness] = difference.witnesses;
    const unsure = this.runs.filter(({ hasLaterClaims }) => hasLaterClaims);
    for (const { claim, run } of likeliestClaims(original, this.claims, witness)) {
      const holds = await holdsOf(site, claim);
      if (holds === false && (await holdsOf(original, claim)))
        return this.killedBySearch(run, changes);
      if (!holds) unsure.push(run);
    }

    // A scenario's set-up asks things that are not recorded, and any scenario may see what the search cannot.
    const inPassing = this.runs.filter(({ consulted }) => consulted.has(`${file}:${line}`));
    const others =
      difference.uncompared.length > 0 ? [...inPassing, ...this.runs] : inPassing.slice(0, 1);
    let trouble: string | undefined;
    for (const run of unique([...likeliestRuns(original, site, this.runs), ...unsure, ...others])) {
      const { outcome } = await this.run(run.scenario, { changes });
      if (outcome.status === 'failed') return killedBy(run, true);
      if (outcome.status === 'broken') trouble ??= `${run.scenario.location}: ${outcome.message}`;
    }
    // A gain in an everyday repository makes the best example.
    const repositories = parseRepositories(`any repository except ${site.adminRepository.name}`);
    const { witnesses } = await differences(original, site, { repositories }, MOST_WITNESSES);
    const shown = witnesses.find(({ after }) => after.verdict.allowed) ?? witness;
    return {
      status: trouble ? 'inconclusive' : 'survived',
      reason: trouble ?? difference.uncompared[0],
      example: shown && exampleFrom(shown),
    };
  }

  private async killedBySearch(run: ScenarioRun, changes: Changes): Promise<Result> {
    if (!SAMPLE.test(String(++this.killsBySearch))) return killedBy(run, false);
    const { outcome } = await this.run(run.scenario, { changes, triesClaims: true });
    if (outcome.status === 'failed') return killedBy(run, true);
    const reason = `By the rules ${run.scenario.location} should fail, but on the sandbox it is ${outcome.status}. ${outcome.message}`;
    return { status: 'inconclusive', reason: reason.trim() };
  }
}

/** Undefined where the rules alone cannot say. */
async function holdsOf(site: Site, claim: Claim): Promise<boolean | undefined> {
  try {
    const { against, doubts } = await judge(site, claim, { mayBeEmpty: true });
    return against.length > 0 ? false : doubts.length === 0 || undefined;
  } catch (error) {
    if (error instanceof BadSet || error instanceof CannotBeWorkedOut) return undefined;
    throw error;
  }
}

const killedBy = ({ scenario: { location, name } }: ScenarioRun, isTried: boolean): Result => ({
  status: 'killed',
  killedBy: `${location} ${name}`,
  isTried,
});

function exampleFrom({ before, after, supposed }: Witness): Example {
  const allowed = after.verdict.allowed ? after : before;
  const { person, repository, action } = allowed.question;
  const { name, ...given } = action;
  const aside = [supposedWords(repository, supposed), wayWords(allowed)].filter(Boolean).join('; ');
  return {
    words: `${personWords(person)}: ${deedWords(action, repository)}${aside && ` (${aside})`}`,
    request: { user: person.name, repository: repository.name, action: name, arguments: given },
    before: allowed === before ? 'allow' : 'deny',
    after: allowed === after ? 'allow' : 'deny',
  };
}
