import { expectAbortedMail, expectMail } from '../support/actions/mail';
import { gitanoStep } from '../support/gherkin/define';

gitanoStep('the mail mentions {text}', (world, text: string) =>
  expectMail(world, `a mail that mentions ${text}`, (mail) => !!mail && mail.includes(text)),
);

gitanoStep("the mail doesn't mention {text}", (world, text: string) =>
  expectMail(world, `a mail without ${text}`, (mail) => !!mail && !mail.includes(text)),
);

gitanoStep('there is no mail', (world) => expectMail(world, 'no mail', (mail) => !mail));

gitanoStep('the mail is aborted with {text}', expectAbortedMail);
