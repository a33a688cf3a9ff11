// Loaded after the suite's own hooks, so these run inside them.
import { After, AfterStep, Before, BeforeStep } from '@cucumber/cucumber';
import { aclWorld } from '../../../support/gherkin/own-world';
import { inHand } from './scenario-run';

Before(function () {
  return inHand.run?.before(aclWorld(this));
});

BeforeStep(({ pickleStep }) => inHand.run?.stepBegins(pickleStep));

AfterStep(({ error }) => inHand.run?.stepFailed(error));

After(() => inHand.run?.after());
