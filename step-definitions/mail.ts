// With multimail's `stdout` setting on, the mail comes back to the pusher instead of going out.
import { expectOutcome } from '../support/scenario/attempt';
import { step } from '../support/gherkin/define';
import { quoting, WrongVerdict } from '../support/errors';
import type { AclWorld } from '../support/world';

/** A mail's header, or the settings that the sandbox prints when it has no script to run. */
const MAIL = /^(remote: )?(To: |multimailhook\.)/m;

step('the mail mentions {text}', (world, text: string) =>
  expectMail(
    world,
    `a mail that mentions ${text}`,
    (said) => MAIL.test(said) && said.includes(text),
  ),
);

step("the mail doesn't mention {text}", (world, text: string) =>
  expectMail(world, `a mail without ${text}`, (said) => MAIL.test(said) && !said.includes(text)),
);

step('there is no mail', (world) => expectMail(world, 'no mail', (said) => !MAIL.test(said)));

function expectMail(world: AclWorld, wanted: string, holds: (said: string) => boolean): void {
  const push = world.examine();
  expectOutcome(push, 'allowed');
  if (!holds(push.said))
    throw new WrongVerdict(
      quoting(`Expected ${wanted}, but the server said:`, push.said.trim() || 'nothing'),
    );
}
