import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { InvalidArgumentError, type Command } from 'commander';
import { count } from '../../model/lists';
import { SIGNALS } from '../../system/exit';
import { counting } from '../../system/status';
import { openRules, type WrittenRules } from '../mutation/written-rules';
import { jsonOption, policyOption, rulesetOption, type RulesOptions } from '../options';
import { COULD_NOT_RUN, indent } from '../output';
import type { Outcome, Plan, Scenario } from './messages';
import { startWorker, type Worker } from './start-worker';

export interface PoolOptions extends RulesOptions {
  jobs: number;
  threshold: number;
}

export type Recording = Scenario & Outcome;

export function withPoolOptions(command: Command): Command {
  const jobs = (text: string): number => {
    if (!/^[1-9]\d?$/.test(text)) throw new InvalidArgumentError('Give a number from 1 to 99.');
    return Number(text);
  };
  return command
    .argument('[features...]', "feature files or folders (default: the policy's own)")
    .addOption(
      policyOption("run this policy's features, against its rules unless --ruleset is given"),
    )
    .addOption(rulesetOption())
    .option(
      '--jobs <number>',
      'how many sandboxes to run at once',
      jobs,
      Math.min(availableParallelism(), 8),
    )
    .addOption(jsonOption());
}

/** Worker processes that run scenarios on sandboxes, and judge mutants. It never reaches a live server. */
export class ScenarioPool {
  private constructor(
    readonly plan: Plan,
    readonly rules: WrittenRules,
    private readonly workers: Worker[],
    private readonly signal: AbortSignal,
  ) {}

  /** A signal ends `map` early, and the process when `work` has said how far it came. */
  static async use(
    paths: string[],
    options: PoolOptions,
    work: (pool: ScenarioPool) => Promise<void>,
  ): Promise<void> {
    const interrupt = new AbortController();
    // Both npx and the terminal send it, so a second one must not end the process either.
    for (const name of SIGNALS) process.on(name, () => interrupt.abort());
    const workers = Array.from({ length: options.jobs }, () => startWorker(paths, options));
    try {
      const [plan] = (await Promise.all(workers.map((worker) => worker.receive<Plan>()))) as [Plan];
      if (plan.scenarios.length === 0)
        throw new Error(
          `There is no scenario for the ${plan.policy} policy. Check the paths and --policy.`,
        );
      const rules = await openRules(plan.ruleset);
      await work(new ScenarioPool(plan, rules, workers, interrupt.signal)).finally(() =>
        rules.site.close(),
      );
    } finally {
      await Promise.all(workers.map((worker) => worker.stop()));
    }
    if (interrupt.signal.aborted) process.exitCode = COULD_NOT_RUN;
  }

  /** Works through the items on all the workers, until a signal, and gives the results in order. */
  async map<T, R>(
    what: string,
    items: T[],
    handle: (item: T, worker: Worker) => Promise<R>,
  ): Promise<R[]> {
    const { signal } = this;
    const advance = counting(items.length, what);
    const queue = items.entries();
    const results: R[] = [];
    const working = this.workers.map(async (worker) => {
      for (const [index, item] of queue) {
        if (signal.aborted) return;
        results[index] = await handle(item, worker);
        advance();
      }
    });
    await Promise.race([Promise.all(working), once(signal, 'abort')]);
    return results;
  }

  /** Runs every scenario once. Throws unless they pass, as nothing can be concluded from a red suite. */
  async record(): Promise<Recording[]> {
    const recordings = await this.map(
      'scenarios',
      this.plan.scenarios,
      async (scenario, worker) => ({
        ...scenario,
        ...(await worker.ask<Outcome>({ scenario })),
      }),
    );
    if (this.signal.aborted) throw new Error('Interrupted, before every scenario had run.');
    const red = recordings.filter(({ status }) => status === 'failed' || status === 'broken');
    if (red.length > 0) {
      const shown = red
        .slice(0, 5)
        .map(({ location, name, message }) => `${location} ${name}\n${indent(message)}`);
      throw new Error(
        [
          `The features must pass first, but the rules as they are fail ${count(red.length, 'scenario')}:`,
          ...shown,
        ].join('\n'),
      );
    }
    const passed = recordings.filter(({ status }) => status === 'passed');
    if (passed.length === 0)
      throw new Error('Every scenario was skipped. Run npx cucumber-js to see why.');
    return passed;
  }
}
