// A Cucumber plugin for what happens once in a run, however many workers it has.
import { relative } from 'node:path';
import type { CoordinatorContext, Plugin, PluginCleanup } from '@cucumber/cucumber/api';
import { laboratory } from './experiment';
import { checkFeatureFiles } from './feature-files';
import { firstCheck } from './first-check';
import { DEFAULT_POLICY, taggedPolicy, type Policy } from './policies';
import { abandon } from './reports';
import { isInterrupted } from './run';
import { readSettings } from './settings';
import { Tally } from './tally';
import { closeTargets, targetFor } from './target';

export const isDryRun = (): boolean =>
  process.argv.some((arg) => arg === '--dry-run' || arg === '-d');

export const plugin: Plugin = {
  type: 'plugin',
  coordinator(context) {
    checkFeatureFiles(context);
    return laboratory.isOpen ? undefined : superviseRun(context);
  },
};

function superviseRun({
  on,
  transform,
  environment: { stderr },
}: CoordinatorContext<unknown>): PluginCleanup {
  const settings = readSettings();
  const tally = new Tally();
  let only = settings.policy;
  const policyOf = (tags: readonly { name: string }[]): Policy =>
    taggedPolicy(tags) ?? settings.policy ?? DEFAULT_POLICY;

  on('paths:resolve', ({ unexpandedSourcePaths }) => {
    const byPath = unexpandedSourcePaths.some((path) => !path.startsWith('features/**/'));
    // A live server or a checkout has one policy. A file that is asked for by name runs anyway.
    if (!byPath && (settings.address ?? settings.ruleset)) only ??= DEFAULT_POLICY;
  });

  transform('pickles:filter', async (all) => {
    const pickles = all.filter(({ pickle }) => !only || policyOf(pickle.tags) === only);
    if (pickles.length === 0 && tally.parses) {
      abandon(
        `No scenario was selected${only ? ` for the ${only} policy` : ''}, so nothing was tested. Check the paths, tags and ACL_POLICY.`,
      );
    }
    if (isDryRun() || !tally.parses) return pickles;
    const policies = [...new Set(pickles.map(({ pickle }) => policyOf(pickle.tags)))];
    const labels = await Promise.all(policies.map(prepare)).catch((error: Error) =>
      abandon(error.message),
    );
    stderr.write(`${[...new Set(labels.flat())].join('\n')}\n`);
    return pickles;
  });

  on('message', (envelope) => {
    tally.add(envelope);
    // The HTML report has no place of its own for these, so they go in its heading and descriptions.
    const { implementation } = envelope.meta ?? {};
    if (implementation)
      implementation.name = `gitano-acl: ${only ? `the ${only} policy` : 'the features below'} on ${where()}, by ${implementation.name}`;
    const { feature } = envelope.gherkinDocument ?? {};
    if (feature)
      feature.description = `**Tested: the ${policyOf(feature.tags)} policy, on ${where()}.**\n\n${dedent(feature.description)}`;
    if (envelope.testRunFinished) stderr.write(tally.notes());
  });

  function where(): string {
    const { address, ruleset } = settings;
    if (address) return `the live server ${address.host}`;
    return ruleset
      ? `the sandbox with the rules in ${relative('.', ruleset) || '.'}/`
      : 'the sandbox';
  }

  return async () => {
    await closeTargets();
    const ranNothing = tally.parses && tally.executed === 0 && !isDryRun();
    if (ranNothing && !isInterrupted())
      stderr.write('gitano-acl: every scenario was skipped, so nothing was tested.\n');
    if (ranNothing || isInterrupted()) process.on('exit', () => (process.exitCode ||= 1));
  };
}

/** Checks a policy's target, and gives the lines that say what is about to be tested. */
async function prepare(policy: Policy): Promise<string[]> {
  const target = await targetFor(policy);
  await firstCheck(target, policy);
  const unchecked = Object.entries(target.doors).flatMap(([door, found]) =>
    'unchecked' in found ? [`Not checking ${door}: ${found.unchecked}.`] : [],
  );
  return [
    `Testing the ${policy} policy on ${target.label}.`,
    ...(target.sandbox?.warnings ?? []),
    ...unchecked,
  ];
}

function dedent(text: string): string {
  const indent = /^ */.exec(text)?.[0] ?? '';
  return text.replace(new RegExp(`^${indent}`, 'gm'), '');
}
