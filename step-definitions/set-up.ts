import { AfterStep, BeforeStep, Status } from '@cucumber/cucumber';
import type { PickleStep } from '@cucumber/messages';
import { holdChanges, sendChanges } from '../support/actions/set-up';
import { DECLARATIONS, phraseOf } from '../support/gherkin/define';
import { aclWorld } from '../support/gherkin/own-world';
import { skipIfUnchecked } from '../support/gherkin/skipping';
import { ADMIN } from '../support/scenario/actor';
import type { AclWorld } from '../support/world';

/** Only the administrator's changes are held. An action's first word is who does it. */
function setsTheScene({ text = '' }: Partial<PickleStep> = {}): boolean {
  const phrase = phraseOf(text) ?? '';
  const isAdmins = !phrase.startsWith('{person}') || text.startsWith(`${ADMIN} `);
  return isAdmins && DECLARATIONS.get(phrase)?.canWait === true;
}

BeforeStep(function (this: AclWorld, { pickleStep }) {
  aclWorld(this).memory.isGiven = String(pickleStep.type) === 'Context';
  if (setsTheScene(pickleStep)) holdChanges(this);
});

AfterStep(async function (this: AclWorld, { pickle: { steps }, pickleStep, result }) {
  const next = steps[steps.findIndex(({ id }) => id === pickleStep.id) + 1];
  if (result?.status === Status.PASSED && !setsTheScene(next))
    await skipIfUnchecked(this, () => sendChanges(this));
});
