// A Cucumber plugin for what happens once in a run, however many workers it has.

import type { Plugin } from '@cucumber/cucumber/api';
import { declarationOf } from './gherkin/define';
import { checkFeatureFiles } from './gherkin/feature-files';
import { report } from './report';
import { selectScenarios } from './run/selection';
import { supervise } from './run/supervision';
import { longestFirst } from './run/workers';

export interface PluginOptions {
  /** For a program that runs scenarios of its own choice: no first check, and no reports. */
  embedded?: boolean;
  /** Each file's longest scenarios start first. */
  longestFirst?: boolean;
}

export const plugin: Plugin<PluginOptions> = {
  type: 'plugin',
  coordinator(context) {
    checkFeatureFiles(context);
    if (context.options.embedded) return undefined;
    const selection = selectScenarios(context);
    const finishReports = report(context, selection);
    const closeTargets = supervise(context, selection, (step) => declarationOf(step).creates ?? []);
    if (context.options.longestFirst) context.transform('pickles:order', longestFirst);
    return () => closeTargets().finally(finishReports);
  },
};
