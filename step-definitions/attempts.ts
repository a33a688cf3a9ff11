import { readPolicy } from '../support/gherkin/policy-cells';
import { checkTable } from '../support/gherkin/policy-table';
import { expectOutcome, expectRefusalMatching } from '../support/scenario/attempt';
import { READS } from '../support/gherkin/declaration';
import { step, tableStep } from '../support/gherkin/define';

step(
  'attempt failed with error matching {text}',
  (world, text: string) => expectRefusalMatching(world.examine(), text),
  READS,
);

step('the attempt is refused', (world) => expectOutcome(world.examine(), 'refused'), READS);

step('the attempt is allowed', (world) => expectOutcome(world.examine(), 'allowed'), READS);

for (const phrase of ['the policy is:', 'the policy for {repositorySet} is:']) {
  tableStep(phrase, readPolicy, async (world, table) => {
    await checkTable(world, table);
    // No one cell is "the attempt".
    world.evidence.expire();
  });
}
