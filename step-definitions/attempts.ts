import type { DataTable } from '@cucumber/cucumber';
import { checkTable } from '../support/gherkin/policy-table';
import { expectOutcome, expectRefusalMatching } from '../support/scenario/attempt';
import { step } from '../support/gherkin/define';

step('attempt failed with error matching {text}', (world, text: string) =>
  expectRefusalMatching(world.examine(), text),
);

step('the attempt is refused', (world) => expectOutcome(world.examine(), 'refused'));

step('the attempt is allowed', (world) => expectOutcome(world.examine(), 'allowed'));

step('the policy is:', (world, table: DataTable) => checkTable(world, table.raw()));

step('the policy for {repository} is:', (world, name: string, table: DataTable) =>
  checkTable(world, table.raw(), name),
);
