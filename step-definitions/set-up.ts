import { AfterStep, BeforeStep, Status } from '@cucumber/cucumber';
import { holdChanges, sendChanges } from '../support/actions/set-up';
import { aclWorld } from '../support/gherkin/own-world';
import { skipIfUnchecked } from '../support/gherkin/skipping';
import type { AclWorld } from '../support/world';

BeforeStep(function (this: AclWorld, { pickleStep }) {
  aclWorld(this).memory.isGiven = String(pickleStep.type) === 'Context';
  holdChanges(this, pickleStep);
});

AfterStep(async function (this: AclWorld, { pickle: { steps }, pickleStep, result }) {
  const next = steps[steps.findIndex(({ id }) => id === pickleStep.id) + 1];
  if (result?.status === Status.PASSED) await skipIfUnchecked(this, () => sendChanges(this, next));
});
