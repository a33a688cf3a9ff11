import type { Command } from 'commander';
import { extraAllows, mutantsOf } from '../lace/analysis/mutants';
import { formatFacts } from '../lace/format-trace';
import { compileSite } from '../lace/gitano';
import { judge, type Judged } from './mutation/judge';
import { ScenarioPool, withPoolOptions, type PoolOptions } from './scenario-pool/pool';
import { Replay } from './mutation/replay';
import { subcommand, thresholdOption } from './options';
import { count, indent, percent, report } from './output';

interface Options extends PoolOptions {
  extraAllows?: boolean;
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
    .action((paths: string[], options: Options) =>
      ScenarioPool.use(paths, options, (pool) => mutate(pool, options)),
    );
}

async function mutate(pool: ScenarioPool, options: Options): Promise<void> {
  const { tree, plan } = pool;
  const replay = new Replay(tree, await pool.record());
  const all = [
    ...mutantsOf(compileSite(tree).program, tree),
    ...(options.extraAllows ? extraAllows() : []),
  ];
  const mutants = await pool.map('mutants', all, (mutant, run) => judge(mutant, tree, replay, run));

  const having = (...wanted: Judged['status'][]): Judged[] =>
    mutants.filter(({ status }) => wanted.includes(status));
  const counts = Object.fromEntries(STATUSES.map((status) => [status, having(status).length]));
  const score = percent(
    having('killed').length,
    having('killed', 'survived', 'inconclusive').length,
  );
  const summary = `${count(mutants.length, 'mutant')}: ${STATUSES.map((status) => `${counts[status]} ${status}`).join(', ')}. Score: ${score}%.`;
  const lines = [...having('equivalent'), ...having('survived', 'inconclusive')].map(describe);
  const { threshold } = options;
  report(
    options.json,
    { policy: plan.policy, ruleset: plan.ruleset, score, threshold, counts, mutants },
    [...lines, summary],
    score < threshold,
  );
}

function describe({ status, kind, file, line, diff, reason, example }: Judged): string {
  const details = [diff];
  if (reason) details.push(status === 'equivalent' ? `Proved: ${reason}.` : reason);
  if (example) {
    const { request, before, after, repositoryRules } = example;
    const shown = Object.entries(request).filter(
      ([key, value]) => value?.length && !key.startsWith('repository/'),
    );
    details.push(`Changes ${before} to ${after} for: ${formatFacts(Object.fromEntries(shown))}`);
    if (repositoryRules)
      details.push(`where the repository's rules are: ${repositoryRules.replace('\n', '; ')}`);
  }
  return `${status}: ${file}:${line}, ${kind}\n${indent(details.join('\n'))}\n`;
}
