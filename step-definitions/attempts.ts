import { step } from '../support/gherkin/define';
import { expectOutcome, expectRefusalMatching } from '../support/scenario/attempt';

step('attempt failed with error matching {text}', (world, text: string) =>
  expectRefusalMatching(world.examine(), text),
);

step('the attempt is refused', (world) => expectOutcome(world.examine(), 'refused'));

step('the attempt is allowed', (world) => expectOutcome(world.examine(), 'allowed'));
