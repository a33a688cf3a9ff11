// Checks the targets before the first scenario, and closes them after the last.

import type { CoordinatorContext } from '@cucumber/cucumber/api';
import { escapeUnprintable } from '../../lib/system/unprintable';
import type { Kind } from '../clients/server';
import { abandon } from './abandon';
import { firstCheck } from './first-check';
import { secondLookProblems } from './first-look';
import type { Policy } from './policies';
import { isDryRun, policyOf, type Selection } from './selection';
import { readSettings } from './settings';
import { isInterrupted } from './signals';
import { closeTargets, targetFor } from './targets';

const KINDS: Kind[] = ['user', 'group', 'repository'];

/** `createdBy` gives what a step says that it creates. What it leaves out is checked when the step comes to it. */
export function supervise(
  { transform, environment: { stderr } }: CoordinatorContext<unknown>,
  selection: Selection,
  createdBy: (step: string) => Kind[],
): () => Promise<void> {
  transform('pickles:filter', async (pickles) => {
    if (isDryRun() || !selection.parses) return pickles;
    const policies = [...new Set(pickles.map(({ pickle }) => policyOf(pickle.tags)))];
    const steps = new Set(pickles.flatMap(({ pickle }) => pickle.steps.map(({ text }) => text)));
    const created = readSettings().address ? [...steps].flatMap(createdBy) : [];
    const kinds = KINDS.filter((kind) => created.includes(kind));
    const labels = await Promise.all(policies.map((policy) => prepare(policy, kinds))).catch(
      (error: Error) => abandon(error.message),
    );
    stderr.write(escapeUnprintable(`${[...new Set(labels.flat())].join('\n')}\n`));
    return pickles;
  });
  return async () => {
    await closeTargets();
    if (isInterrupted() || secondLookProblems().length > 0)
      process.on('exit', () => (process.exitCode ||= 1));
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
    `Testing the ${policy} policy on ${target.label}${target.settings.readOnly ? ', read-only' : ''}.`,
    ...notes,
    ...unchecked,
  ];
}
