// Loaded after the suite's own hooks, so these run inside them.
import { After, AfterStep, Before } from '@cucumber/cucumber';
import type { AclWorld } from '../../support/world';
import { inHand } from './scenario-run';

Before(function (this: AclWorld) {
  return inHand.run?.before(this);
});

AfterStep(({ error }) => inHand.run?.stepFailed(error));

After(function (this: AclWorld) {
  return inHand.run?.after(this);
});
