// Loads the suite once, and then does one job at a time on its own sandbox.

import { existsSync } from 'node:fs';
import {
  loadConfiguration,
  loadSources,
  loadSupport,
  runCucumber,
  type IRunConfiguration,
} from '@cucumber/cucumber/api';
import { getEachMessage, sendMessage } from 'execa';
import { configure, PLUGIN } from '../../../support/config';
import { DEFAULT_POLICY, shipped, tagsFor } from '../../../support/run/policies';
import { readSettings } from '../../../support/run/settings';
import { keepTargets } from '../../../support/run/targets';
import { cached } from '../../model/lists';
import { discard } from '../../sandbox/programs';
import { Judge } from '../mutation/judge';
import { openRules } from '../mutation/written-rules';
import { isCheckout } from '../options';
import type { Job, Plan, Scenario } from './messages';
import { inHand, ScenarioRun, type RunScenario } from './scenario-run';

async function serve(paths: string[]): Promise<void> {
  keepTargets();
  const run = await configuration(paths);
  const { policy = DEFAULT_POLICY, ruleset = shipped('rulesets', policy) } = readSettings();
  const tagExpression = [run.sources.tagExpression, tagsFor(policy)]
    .filter(Boolean)
    .map((tags) => `(${tags})`)
    .join(' and ');
  const { plan, errors } = await loadSources({ ...run.sources, tagExpression });
  if (errors[0]) throw new Error(`${errors[0].uri}: ${errors[0].message}`);
  const support = await loadSupport({
    ...run,
    support: {
      ...run.support,
      requirePaths: [...(run.support.requirePaths ?? []), require.resolve('./hooks')],
    },
  });
  const scenarios = plan.map(({ name, uri, location }) => ({
    name,
    location: `${uri}:${location.line}`,
  }));

  const runScenario: RunScenario = async (scenario, options = {}) => {
    const own = (inHand.run = new ScenarioRun(scenario, options));
    await runCucumber(
      {
        ...run,
        support,
        plugins: {
          specifiers: run.plugins?.specifiers ?? [],
          options: { ...run.plugins?.options, embedded: true },
        },
        sources: { ...run.sources, paths: [scenario.location] },
        runtime: { ...run.runtime, parallel: 0, retry: 0 },
        formats: { stdout: 'summary', files: {}, publish: false, options: {} },
      },
      { stdout: discard() },
      (envelope) => own.follow(envelope),
    );
    return own;
  };
  const runs = new Map<string, Promise<ScenarioRun>>();
  const record = (scenario: Scenario): Promise<ScenarioRun> =>
    cached(runs, scenario.location, () => runScenario(scenario));

  /** Claims cannot be sent between processes, so a worker also runs the scenarios that went to others. */
  async function makeJudge(): Promise<Judge> {
    const all: ScenarioRun[] = [];
    for (const scenario of scenarios) all.push(await record(scenario));
    return new Judge(
      await openRules(ruleset),
      runScenario,
      all.filter(({ outcome }) => outcome.status === 'passed'),
    );
  }

  const jobs = getEachMessage();
  await sendMessage({ policy, ruleset, scenarios } satisfies Plan);
  let judge: Judge | undefined;
  for await (const job of jobs as AsyncIterable<Job>) {
    if ('scenario' in job) await sendMessage((await record(job.scenario)).outcome);
    else await sendMessage(await (judge ??= await makeJudge()).judge(job.mutant));
  }
}

/** The project's own configuration or, where it has none, ours with the features that we ship. */
async function configuration(paths: string[]): Promise<IRunConfiguration> {
  const own = await loadConfiguration({ provided: { paths } });
  if (own.useConfiguration.plugin?.includes(PLUGIN)) return own.runConfiguration;
  const { default: ours } = await configure({
    ruleset: isCheckout('.') ? '.' : undefined,
  }).default();
  const features = paths.length > 0 || existsSync('features') ? paths : [shipped('features')];
  return (await loadConfiguration({ file: false, provided: { ...ours, paths: features } }))
    .runConfiguration;
}

// Exiting removes the sandbox.
process.on('disconnect', () => process.exit());
serve(process.argv.slice(2)).catch((error: Error) => {
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
});
