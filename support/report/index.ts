// What a run says of itself, on the terminal and in its reports.
import { relative } from 'node:path';
import type { CoordinatorContext } from '@cucumber/cucumber/api';
import { onAbandon } from '../run/abandon';
import { isDryRun, policyOf, type Selection } from '../run/selection';
import { readSettings } from '../run/settings';
import { isInterrupted } from '../run/signals';
import { writeRedReports } from './red-reports';
import { ScenarioCounts } from './scenario-counts';

/** Gives what is to be done when the run has ended. */
export function report(
  { on, environment: { stderr } }: CoordinatorContext<unknown>,
  selection: Selection,
): () => void {
  writeRedReports('The run ended before its first scenario. Its terminal output says why.');
  onAbandon(writeRedReports);
  const counts = new ScenarioCounts();

  on('message', (envelope) => {
    counts.add(envelope);
    // The HTML report has no place of its own for these, so they go in its heading and descriptions.
    const { implementation } = envelope.meta ?? {};
    const { only } = selection;
    if (implementation)
      implementation.name = `gitano-acl: ${only ? `the ${only} policy` : 'the features below'} on ${where()}, by ${implementation.name}`;
    const { feature } = envelope.gherkinDocument ?? {};
    if (feature)
      feature.description = `**Tested: the ${policyOf(feature.tags)} policy, on ${where()}.**\n\n${dedent(feature.description)}`;
    if (envelope.testRunFinished) stderr.write(counts.notes());
  });

  return () => {
    if (!selection.parses || counts.executed > 0 || isDryRun() || isInterrupted()) return;
    stderr.write('gitano-acl: every scenario was skipped, so nothing was tested.\n');
    process.on('exit', () => (process.exitCode ||= 1));
  };
}

function where(): string {
  const { address, ruleset } = readSettings();
  if (address) return `the live server ${address.host}`;
  return ruleset
    ? `the sandbox with the rules in ${relative('.', ruleset) || '.'}/`
    : 'the sandbox';
}

function dedent(text: string): string {
  const indent = /^ */.exec(text)?.[0] ?? '';
  return text.replace(new RegExp(`^${indent}`, 'gm'), '');
}
