import { availableParallelism } from 'node:os';
import { extname, join, resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { execaNode } from 'execa';
import { compileSite, type Tree } from '../../lace/gitano';
import { readCheckout } from '../../sandbox/gitano/checkout';
import { TYPESCRIPT } from '../../support/config';
import { sandboxOnly } from '../../support/run/settings';
import { jsonOption, policyOption, rulesetOption, type RulesOptions } from '../options';
import { count, indent } from '../output';
import { Progress } from '../../support/report/progress';
import type { Job, Outcome, Plan, Scenario } from './messages';

export interface PoolOptions extends RulesOptions {
  jobs: number;
  threshold: number;
}

export type Run = (job: Job) => Promise<Outcome>;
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

/** Worker processes that run scenarios on sandboxes. It never reaches a live server. */
export class ScenarioPool {
  private constructor(
    readonly plan: Plan,
    readonly tree: Tree,
    private readonly workers: Worker[],
  ) {}

  static async use<T>(
    paths: string[],
    options: PoolOptions,
    work: (pool: ScenarioPool) => Promise<T>,
  ): Promise<T> {
    const workers = Array.from({ length: options.jobs }, () => startWorker(paths, options));
    try {
      const [plan] = (await Promise.all(workers.map((worker) => worker.receive<Plan>()))) as [Plan];
      if (plan.scenarios.length === 0)
        throw new Error(
          `There is no scenario for the ${plan.policy} policy. Check the paths and --policy.`,
        );
      const tree = readCheckout(plan.ruleset);
      compileSite(tree);
      return await work(new ScenarioPool(plan, tree, workers));
    } finally {
      await Promise.all(workers.map((worker) => worker.stop()));
    }
  }

  /** Works through the items on all the workers, and gives the results in order. */
  async map<T, R>(
    what: string,
    items: T[],
    handle: (item: T, run: Run) => Promise<R>,
  ): Promise<R[]> {
    const progress = new Progress(what, items.length);
    const queue = items.entries();
    const results: R[] = [];
    await Promise.all(
      this.workers.map(async ({ run }) => {
        for (const [index, item] of queue) {
          results[index] = await handle(item, run);
          progress.advance();
        }
      }),
    );
    return results;
  }

  /** Runs every scenario once. Throws unless they pass, as nothing can be concluded from a red suite. */
  async record(): Promise<Recording[]> {
    const recordings = await this.map('scenarios', this.plan.scenarios, async (scenario, run) => ({
      ...scenario,
      ...(await run({ location: scenario.location })),
    }));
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

interface Worker {
  receive<T>(): Promise<T>;
  run: Run;
  stop(): Promise<void>;
}

function startWorker(paths: string[], { policy, ruleset }: RulesOptions): Worker {
  const child = execaNode(join(__dirname, `worker${extname(__filename)}`), paths, {
    ipc: true,
    nodeOptions: ['--require', TYPESCRIPT],
    env: {
      ...sandboxOnly(process.env),
      ...(policy && { ACL_POLICY: policy }),
      ...(ruleset && { ACL_RULESET: resolve(ruleset) }),
    },
    extendEnv: false,
    stdin: 'ignore',
    stdout: 'ignore',
    buffer: { ipc: false },
    reject: false,
    // It cleans up and leaves when this process does, however that happens.
    detached: true,
  });
  const receive = <T>(): Promise<T> =>
    child.getOneMessage().then(
      (message) => message as T,
      async () =>
        Promise.reject(
          new Error((await child).stderr.replace(/^gitano-acl: /, '') || 'A worker process died.'),
        ),
    );
  return {
    receive,
    async run(job) {
      const [outcome] = await Promise.all([receive<Outcome>(), child.sendMessage(job)]);
      return outcome;
    },
    async stop() {
      if (child.connected) child.disconnect();
      await child;
    },
  };
}
