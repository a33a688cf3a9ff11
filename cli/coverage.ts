import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { compileSite, isRepositoryFile, type Tree } from '../lace/gitano';
import { walk } from '../lace/syntax';
import { coveragePage, type Covered } from './mutation/coverage-page';
import {
  ScenarioPool,
  withPoolOptions,
  type PoolOptions,
  type Recording,
} from './scenario-pool/pool';
import { subcommand, thresholdOption } from './options';
import { count, percent, report } from './output';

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
  const rules = rulesWithScenarios(pool.tree, await pool.record());
  const covered = rules.filter(({ scenarios }) => scenarios.length > 0).length;
  const coverage = percent(covered, rules.length);
  const summary = `${covered} of ${count(rules.length, 'rule')} decided something in the features of the ${policy} policy: ${coverage}%.`;
  mkdirSync(dirname(html), { recursive: true });
  writeFileSync(html, coveragePage(summary, pool.tree, rules));
  const lines = rules.map(({ file, line, text, scenarios }) => {
    const where =
      scenarios
        .slice(0, 2)
        .map(({ location }) => location)
        .join(', ') + (scenarios.length > 2 ? ', ...' : '');
    return `${file}:${line}  ${text}\n    ${where ? `${count(scenarios.length, 'scenario')}: ${where}` : 'NEVER decided'}`;
  });
  report(
    json,
    { policy, ruleset, coverage, threshold, rules },
    [...lines, '', summary, `Annotated rules: ${html}`],
    coverage < threshold,
  );
}

function rulesWithScenarios(tree: Tree, recordings: Recording[]): Covered[] {
  const rules = new Map<string, Covered>();
  for (const { statement } of walk(compileSite(tree).program.statements)) {
    const { kind, file, line, text } = statement;
    if ((kind === 'verdict' || kind === 'default') && !isRepositoryFile(file))
      rules.set(`${file}:${line}`, { file, line, text, scenarios: [] });
  }
  for (const { name, location, heard } of recordings) {
    // Line numbers mean something else in a file that the scenario edited.
    const deciding = heard.flatMap(({ answer, question }) =>
      answer && !question.edited.some(([path]) => path === answer.file)
        ? [`${answer.file}:${answer.line}`]
        : [],
    );
    for (const place of new Set(deciding)) rules.get(place)?.scenarios.push({ name, location });
  }
  return [...rules.values()];
}
