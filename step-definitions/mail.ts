import { expectAbortedMail, expectMail } from '../support/actions/mail';
import { step } from '../support/gherkin/define';

step('the mail mentions {text}', (world, text: string) =>
  expectMail(world, `a mail that mentions ${text}`, (mail) => !!mail && mail.includes(text)),
);

step("the mail doesn't mention {text}", (world, text: string) =>
  expectMail(world, `a mail without ${text}`, (mail) => !!mail && !mail.includes(text)),
);

step('there is no mail', (world) => expectMail(world, 'no mail', (mail) => !mail));

step('the mail is aborted with {text}', expectAbortedMail);
