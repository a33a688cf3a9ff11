import type { Command } from 'commander';
import { count } from '../model/lists';
import type { Mutant } from '../model/mutant';
import type { Judged } from './mutation/judge';
import { describe, foldedByRule } from './mutation/listing';
import { describeRule, measureCoverage } from './mutation/measure-coverage';
import { subcommand, thresholdOption } from './options';
import { percent, report } from './output';
import { ScenarioPool, withPoolOptions, type PoolOptions } from './scenario-pool/pool';

interface Options extends PoolOptions {
  extraAllows?: boolean;
  all?: boolean;
  coverage?: string;
}

const STATUSES = ['killed', 'survived', 'inconclusive', 'equivalent', 'invalid'] as const;

export function addCommand(program: Command): void {
  withPoolOptions(
    subcommand(
      program,
      'mutate',
      'make small mistakes in the rules, and see whether the features notice',
      'mutate --ruleset ../gitano-admin --threshold 90',
    ),
  )
    .addOption(thresholdOption('exit with 1 if fewer of the mutants are killed'))
    .option('--extra-allows', 'also put an allow first, for each operation and each kind of ref')
    .option('--all', 'show every mutant, and not just one survivor for each rule')
    .option('--coverage <file>', 'also hold coverage to the threshold, and write its page here')
    .action((paths: string[], options: Options) =>
      ScenarioPool.use(paths, options, (pool) => mutate(pool, options)),
    );
}

async function mutate(pool: ScenarioPool, options: Options): Promise<void> {
  const { plan } = pool;
  const { threshold, json, extraAllows = false } = options;
  const recordings = await pool.record();
  const covered = options.coverage
    ? measureCoverage(pool, recordings, options.coverage)
    : undefined;
  const all = pool.rules.mutator.mutants(pool.rules.site, extraAllows);
  const judged = new Map<Mutant, Judged>();
  await pool.map('mutants', all, async (mutant, worker) =>
    judged.set(mutant, await worker.ask<Judged>({ mutant })),
  );
  const mutants = all.flatMap((mutant) => judged.get(mutant) ?? []);
  const untried = all.length - mutants.length;

  const having = (...wanted: Judged['status'][]): Judged[] =>
    wanted.flatMap((one) => mutants.filter(({ status }) => status === one));
  const counts = Object.fromEntries(STATUSES.map((status) => [status, having(status).length]));
  const score = percent(
    having('killed').length,
    having('killed', 'survived', 'inconclusive').length,
  );
  const lines = options.all
    ? having('survived', 'inconclusive', 'equivalent', 'invalid', 'killed').map((mutant) =>
        describe(mutant),
      )
    : [
        ...foldedByRule(having('survived')),
        ...having('inconclusive').map((mutant) => describe(mutant)),
      ];
  if (!options.all && lines.length > 0) lines.push('Add --all to see every mutant.');
  if (covered) {
    const idle = covered.rules.filter(({ scenarios }) => scenarios.length === 0);
    lines.push(...idle.map(describeRule), ...covered.summary);
  }
  const bySearch = having('killed').filter(({ isTried }) => !isTried).length;
  if (bySearch > 0)
    lines.push(
      `The search found ${bySearch} of the kills with no run. The other ${having('killed').length - bySearch} really failed a scenario.`,
    );
  if (untried > 0)
    lines.push(`Interrupted, with ${untried} of ${count(all.length, 'mutant')} not tried. So far:`);
  const summary = `${count(mutants.length, 'mutant')}: ${STATUSES.map((status) => `${counts[status]} ${status}`).join(', ')}. Score: ${score}%.`;
  report(
    json,
    {
      policy: plan.policy,
      ruleset: plan.ruleset,
      score,
      coverage: covered?.coverage,
      threshold,
      counts,
      untried,
      mutants,
    },
    [...lines, summary],
    Math.min(score, covered?.coverage ?? 100) < threshold,
  );
}
