// With multimail's `stdout` setting on, the mail comes back to the pusher instead of going out.

import { MULTIMAIL } from '../../lib/gitano/vocabulary';
import { Broken, quoting } from '../errors';
import { expectOutcome, needed } from '../scenario/attempt';
import type { AclWorld } from '../world';
import {
  examinePush,
  examineSoundPush,
  expectHookLine,
  remoteText,
  wrongPush,
  type Push,
} from './lua-hooks';

const MAIL = /^To: /m;
const CRASH = /^\[.*?\] (ERROR|CRIT|FATAL): |^Traceback \(most recent|^Exception '/m;
const SENT = /Sending notification emails to/;
/** Gitano's own notes, and the script's warnings. */
const HARMLESS = /^(\[.*?\] |\*\*\* |$)/;

/** Checks the mail about the last push. Undefined is no mail, where one would have been seen. */
export async function expectMail(
  world: AclWorld,
  wanted: string,
  holds: (mail: string | undefined) => boolean,
): Promise<void> {
  const push = examineSoundPush(world);
  expectOutcome(push, 'allowed');
  const text = remoteText(push);
  const mail = MAIL.test(text) ? text : undefined;
  if (CRASH.test(text)) throw new Broken(quoting('The mail plugin failed:', text));

  await world.ruleReader.checkMail(push.pushedTo);
  const ruling = world.rules.all.findLast(({ user }) => user === MULTIMAIL);
  if (ruling) world.rules.decisive.add(ruling);
  if (!mail) await checkSilence(world, push, text);
  if (!holds(mail)) throw wrongPush(push, wanted);
}

export function expectAbortedMail(world: AclWorld, wanted: string): void {
  const push = examinePush(world);
  expectOutcome(push, 'allowed');
  for (const text of ['The multimail hook failed', wanted]) expectHookLine(push, 'error', text);
  if (MAIL.test(remoteText(push)) || SENT.test(remoteText(push))) throw wrongPush(push, 'no mail');
}

async function checkSilence(world: AclWorld, push: Push, text: string): Promise<void> {
  if (SENT.test(text) || !(await showsMail(world, push.pushedTo))) {
    throw new Broken(
      quoting(
        `A mail could not have been seen, as multimail's stdout setting is not true for ${push.pushedTo}. Set multimail.stdout, and check that no override or hook unsets it.`,
        text,
      ),
    );
  }
  if (!text.split('\n').every((line) => HARMLESS.test(line)))
    throw new Broken(quoting('There is no mail, but something may have failed:', text));
}

async function showsMail({ server, admin }: AclWorld, repository: string): Promise<boolean> {
  const settingsOf = async (name: string): Promise<string> =>
    needed(await server.command(admin, ['config', name, 'show']), `read the settings of ${name}`)
      .said;
  const [own, site] = [await settingsOf(repository), await settingsOf(server.adminRepository)];
  const value =
    /^override\.multimail\.stdout:(.*)/m.exec(site) ??
    /^multimail\.stdout:(.*)/m.exec(own) ??
    /^defaults\.multimail\.stdout:(.*)/m.exec(site);
  return value?.[1]?.trim() === 'true';
}
