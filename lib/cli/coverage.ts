import type { Command } from 'commander';
import { describeRule, measureCoverage } from './mutation/measure-coverage';
import { subcommand, thresholdOption } from './options';
import { report } from './output';
import { ScenarioPool, withPoolOptions, type PoolOptions } from './scenario-pool/pool';

interface Options extends PoolOptions {
  html: string;
}

export function addCommand(program: Command): void {
  withPoolOptions(
    subcommand(
      program,
      'coverage',
      'show which rules decide something in the features, and which never do',
      'coverage --policy team --threshold 100',
    ),
  )
    .addOption(thresholdOption('exit with 1 if fewer of the rules decide'))
    .option('--html <file>', 'where to write the annotated rules', 'reports/coverage.html')
    .action((paths: string[], options: Options) =>
      ScenarioPool.use(paths, options, (pool) => cover(pool, options)),
    );
}

async function cover(pool: ScenarioPool, { html, threshold, json }: Options): Promise<void> {
  const { policy, ruleset } = pool.plan;
  const { coverage, rules, summary } = measureCoverage(pool, await pool.record(), html);
  report(
    json,
    { policy, ruleset, coverage, threshold, rules },
    [...rules.map(describeRule), '', ...summary],
    coverage < threshold,
  );
}
