import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { IConfiguration } from '@cucumber/cucumber/api';
import { didYouMean } from '../lib/model/suggest';
import { abandon } from './run/abandon';
import { isDryRun } from './run/selection';
import type { Policy } from './run/policies';
import { REPORTS } from './report/red-reports';
import { watchForDeath } from './report/unfinished';
import { watchSignals } from './run/signals';
import { HOST_SETTINGS, readSettings } from './run/settings';
import { workersFor, type Workers } from './run/workers';

export interface Options extends Partial<IConfiguration> {
  /** Used when ACL_POLICY is not set. */
  policy?: Policy;
  /** The gitano-admin checkout for the sandbox, when ACL_RULESET is not set. */
  ruleset?: string;
}

type Profiles = { default: Partial<IConfiguration> };

export const TYPESCRIPT = join(__dirname, 'typescript.cjs');
export const STEPS = join(__dirname, '..', 'step-definitions');
const entry = (path: string): string => pathToFileURL(join(__dirname, `${path}-entry.cjs`)).href;
export const PLUGIN = entry('plugin');
const OWN_STEPS = '{features,steps,step-definitions,step_definitions}/**/*';
const OPTIONS =
  `policy ruleset backtrace dryRun failFast forceExit format formatOptions import language
  loader name order parallel paths plugin pluginOptions publish publishQuiet require requireModule retry
  retryTagFilter shard strict tags workerOptions worldParameters`.split(/\s+/);

/** The contents of a cucumber.cjs. Options of Cucumber's own are passed on. */
export function configure({ policy, ruleset, ...cucumber }: Options = {}): {
  default: () => Promise<Profiles>;
} {
  async function profiles(): Promise<Profiles> {
    guardReports();
    checkOptions(cucumber);
    // Workers get these through the environment.
    if (policy) process.env.ACL_POLICY ||= policy;
    if (ruleset && !HOST_SETTINGS.some((name) => name in process.env))
      process.env.ACL_RULESET ||= resolve(ruleset);
    const settings = readSettings();
    watchSignals();
    const isChosen = cucumber.parallel !== undefined && !settings.address;
    const workers: Workers =
      isDryRun() || isChosen ? { count: 0 } : await workersFor(settings, cucumber);
    return {
      default: {
        parallel: workers.count,
        ...cucumber,
        requireModule: [TYPESCRIPT, STEPS, ...(cucumber.requireModule ?? [])],
        require: cucumber.require ?? [`${OWN_STEPS}.{ts,cjs}`],
        import: [
          ...(cucumber.require ? [] : [`${OWN_STEPS}.{js,mjs}`]),
          ...(cucumber.import ?? []),
        ],
        plugin: [PLUGIN, ...(cucumber.plugin ?? [])],
        pluginOptions: {
          ...(workers.longestFirst && { longestFirst: true }),
          ...cucumber.pluginOptions,
        },
        format: [
          [entry('report/terminal')],
          ['html', REPORTS.html],
          [entry('report/junit'), REPORTS.junit],
          ...(cucumber.format ?? []),
        ],
        formatOptions: {
          printAttachments: false,
          snippetInterface: 'async-await',
          ...cucumber.formatOptions,
        },
      },
    };
  }
  function giveUp({ message }: Error): never {
    guardReports();
    abandon(message);
  }
  // If an ES module exports this whole object, Cucumber takes it for a profile and reads its
  // `paths`. The getter catches that mistake.
  return Object.defineProperty({ default: () => profiles().catch(giveUp) }, 'paths', {
    get: () =>
      giveUp(new Error('In an ES module, write: export default configure({ ... }).default')),
  });
}

/** Other programs read the configuration too, and must leave the last run's reports alone. */
function guardReports(): void {
  if (basename(process.argv[1] ?? '').startsWith('cucumber')) watchForDeath();
}

/** Cucumber passes over an option that it does not know, and the wrong thing might be tested. */
function checkOptions(options: object): void {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined)
    throw new Error(
      `configure() has no option "${unknown}"${didYouMean(unknown, OPTIONS) || '.'} It takes policy, ruleset and Cucumber's own options. A server is named by GITHOST.`,
    );
}
