import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { IConfiguration } from '@cucumber/cucumber/api';
import { abandon, onAbandon } from './run/abandon';
import { isDryRun } from './run/selection';
import type { Policy } from './run/policies';
import { REPORTS, writeRedReports } from './report/red-reports';
import { watchSignals } from './run/signals';
import { HOST_SETTINGS, readSettings } from './run/settings';
import { workersFor } from './run/workers';

export interface Options extends Partial<IConfiguration> {
  /** Used when ACL_POLICY is not set. */
  policy?: Policy;
  /** The gitano-admin checkout for the sandbox, when ACL_RULESET is not set. */
  ruleset?: string;
}

type Profiles = { default: Partial<IConfiguration> };

export const TYPESCRIPT = join(__dirname, 'typescript.cjs');
export const STEPS = join(__dirname, '..', 'step-definitions');
export const PLUGIN = pathToFileURL(join(__dirname, 'plugin-entry.cjs')).href;
const OWN_STEPS = '{features,steps,step-definitions,step_definitions}/**/*.{ts,js,cjs}';

/** The contents of a cucumber.cjs. Options of Cucumber's own are passed on. */
export function configure({ policy, ruleset, ...cucumber }: Options = {}): {
  default: () => Promise<Profiles>;
} {
  async function profiles(): Promise<Profiles> {
    // Workers get these through the environment.
    if (policy) process.env.ACL_POLICY ||= policy;
    if (ruleset && !HOST_SETTINGS.some((name) => name in process.env))
      process.env.ACL_RULESET ||= resolve(ruleset);
    const settings = readSettings();
    watchSignals();
    return {
      default: {
        parallel: isDryRun() ? 0 : await workersFor(settings),
        ...cucumber,
        requireModule: [TYPESCRIPT, STEPS, ...(cucumber.requireModule ?? [])],
        require: cucumber.require ?? [OWN_STEPS],
        plugin: [PLUGIN, ...(cucumber.plugin ?? [])],
        format: [['html', REPORTS.html], ['junit', REPORTS.junit], ...(cucumber.format ?? [])],
        formatOptions: {
          printAttachments: false,
          snippetInterface: 'async-await',
          ...cucumber.formatOptions,
        },
      },
    };
  }
  function giveUp({ message }: Error): never {
    onAbandon(writeRedReports);
    abandon(message);
  }
  return { default: () => profiles().catch(giveUp) };
}
