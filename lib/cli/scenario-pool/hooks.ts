// Loaded after the suite's own hooks, so these run inside them.

import { AfterStep, Before } from '@cucumber/cucumber';
import { aclWorld } from '../../../support/gherkin/own-world';
import { inHand } from './scenario-run';

Before(function () {
  return inHand.run?.before(aclWorld(this));
});
AfterStep(function ({ error }) {
  return inHand.run?.afterStep(aclWorld(this), error);
});
