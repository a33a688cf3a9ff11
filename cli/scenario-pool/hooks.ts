// Loaded after the suite's own hooks, so these run inside them.
import { After, AfterStep, Before, BeforeStep } from '@cucumber/cucumber';
import type { AclWorld } from '../../support/world';
import { inHand } from './scenario-run';

Before(function (this: AclWorld) {
  return inHand.run?.before(this);
});

BeforeStep(({ pickleStep }) => inHand.run?.stepBegins(pickleStep));

AfterStep(({ error }) => inHand.run?.stepFailed(error));

After(() => inHand.run?.after());
