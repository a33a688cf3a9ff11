import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { coveragePage, type Covered } from './mutation/coverage-page';
import { ScenarioPool, withPoolOptions, type PoolOptions } from './scenario-pool/pool';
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
  const rules = await rulesWithScenarios(pool);
  const covered = rules.filter(({ scenarios }) => scenarios.length > 0).length;
  const reachable = rules.filter(({ unreachable }) => !unreachable).length;
  const coverage = percent(covered, reachable);
  const aside =
    reachable < rules.length
      ? ` That leaves out ${count(rules.length - reachable, 'unreachable rule')}.`
      : '';
  const summary = `${covered} of ${count(reachable, 'rule')} decided something in the features of the ${policy} policy: ${coverage}%.${aside}`;
  mkdirSync(dirname(html), { recursive: true });
  writeFileSync(html, coveragePage(summary, pool.rulebook.tree, rules));
  const lines = rules.map(({ file, line, text, scenarios, unreachable }) => {
    const never = unreachable ? 'unreachable: no request gets this far' : 'NEVER decided';
    const where =
      scenarios
        .slice(0, 2)
        .map(({ location }) => location)
        .join(', ') + (scenarios.length > 2 ? ', ...' : '');
    return `${file}:${line}  ${text}\n    ${where ? `${count(scenarios.length, 'scenario')}: ${where}` : never}`;
  });
  report(
    json,
    { policy, ruleset, coverage, threshold, rules },
    [...lines, '', summary, `Annotated rules: ${html}`],
    coverage < threshold,
  );
}

async function rulesWithScenarios(pool: ScenarioPool): Promise<Covered[]> {
  const rules = new Map<string | undefined, Covered>(
    pool.rules.map((rule) => [
      `${rule.file}:${rule.line}`,
      { ...rule, scenarios: [], unreachable: false },
    ]),
  );
  for (const { name, location, heard } of await pool.record()) {
    for (const place of new Set(heard.map(({ examined }) => examined)))
      rules.get(place)?.scenarios.push({ name, location });
  }
  const idle = [...rules.values()].filter(({ scenarios }) => scenarios.length === 0);
  for (const rule of idle.length > 0 ? await pool.rulebook.unreachable(idle) : [])
    rule.unreachable = true;
  return [...rules.values()];
}
