// Checks the targets before the first scenario, and closes them after the last.
import type { CoordinatorContext } from '@cucumber/cucumber/api';
import type { Kind } from '../clients/server';
import { abandon } from './abandon';
import { firstCheck } from './first-check';
import type { Policy } from './policies';
import { kindsCreatedBy } from './readiness';
import { isDryRun, policyOf, type Selection } from './selection';
import { isInterrupted } from './signals';
import { closeTargets, targetFor } from './target';

export function supervise(
  { transform, environment: { stderr } }: CoordinatorContext<unknown>,
  selection: Selection,
): () => Promise<void> {
  transform('pickles:filter', async (pickles) => {
    if (isDryRun() || !selection.parses) return pickles;
    const policies = [...new Set(pickles.map(({ pickle }) => policyOf(pickle.tags)))];
    const kinds = kindsCreatedBy(pickles.map(({ pickle }) => pickle));
    const labels = await Promise.all(policies.map((policy) => prepare(policy, kinds))).catch(
      (error: Error) => abandon(error.message),
    );
    stderr.write(`${[...new Set(labels.flat())].join('\n')}\n`);
    return pickles;
  });
  return async () => {
    await closeTargets();
    if (isInterrupted()) process.on('exit', () => (process.exitCode ||= 1));
  };
}

/** Checks a policy's target, and gives the lines that say what is about to be tested. */
async function prepare(policy: Policy, kinds: Kind[]): Promise<string[]> {
  const target = await targetFor(policy);
  const notes = await firstCheck(target, policy, kinds);
  const unchecked = Object.entries(target.doors).flatMap(([door, found]) =>
    'unchecked' in found ? [`Not checking ${door}: ${found.unchecked}.`] : [],
  );
  return [
    `Testing the ${policy} policy on ${target.label}.`,
    ...(target.sandbox?.warnings ?? []),
    ...notes,
    ...unchecked,
  ];
}
