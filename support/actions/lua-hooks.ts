// What hooks made of the last push, as far as the pusher was told.
import { hookLines, withoutHookLines } from '../clients/hook-lines';
import { Broken, quoting, WrongVerdict } from '../errors';
import { expectOutcome, matches, type Attempt } from '../scenario/attempt';
import type { AclWorld } from '../world';

const BROKEN_CONFIGURATION = /does not compile|Ruleset did not complete/;

export type Push = Attempt & { pushedTo: string };

/** The last attempt, which must have got as far as sending refs. */
export function examinePush(world: AclWorld): Push {
  const attempt = world.examine();
  if (attempt.pushedTo) return attempt as Push;
  throw new Broken(
    quoting(
      `${attempt.who} tried to ${attempt.action}, which sent the server no ref, so no hook or mail could follow. Put this step straight after a push.`,
      attempt.outcome === 'allowed' ? undefined : attempt.said,
    ),
  );
}

/** The same, and no hook may have failed. */
export function examineSoundPush(world: AclWorld): Push {
  const push = examinePush(world);
  const errors = hookLines(push.said, 'error');
  if (errors.length === 0) return push;
  throw new Broken(quoting(`${push.who} tried to ${push.action}, and a hook failed:`, ...errors));
}

export function wrongPush({ said }: Attempt, wanted: string): WrongVerdict {
  return new WrongVerdict(quoting(`Expected ${wanted}, but the server said:`, said || 'nothing'));
}

/** What the server sent the pusher by way of git, without what Lua hooks said. */
export function remoteText({ said }: Attempt): string {
  const lines = withoutHookLines(said).matchAll(/^remote: ?(.*)/gm);
  return [...lines].map(([, line = '']) => line.trimEnd()).join('\n');
}

export function expectHookRefusal(world: AclWorld, wanted: string): void {
  const push = examineSoundPush(world);
  const { outcome, said } = push;
  // A real server does not mark its hooks' words, so there the message is all that there is to go by.
  const isUnmarked =
    hookLines(said, 'run').length === 0 &&
    said.includes('hook declined') &&
    !BROKEN_CONFIGURATION.test(said);
  const messages = isUnmarked
    ? [remoteText(push).replace(/^error: hook declined.*/gm, '')]
    : hookLines(said, 'refusal');
  if (outcome !== 'declined' || messages.length === 0 || !matches(messages.join('\n'), wanted))
    throw wrongPush(push, `a hook to refuse the push with "${wanted}"`);
}

export function expectBrokenContents(world: AclWorld): void {
  expectOutcome(world.examine(), 'declined');
  const push = examineSoundPush(world);
  if (hookLines(push.said, 'refusal').length > 0)
    throw wrongPush(push, 'the push to be declined as broken, and not by a hook');
}

export function expectHookLine(push: Push, kind: 'log' | 'error', wanted: string): void {
  const lines = hookLines(push.said, kind);
  if (lines.length === 0 || !matches(lines.join('\n'), wanted))
    throw wrongPush(push, `a hook to ${kind === 'log' ? 'log' : 'fail with'} "${wanted}"`);
}

/** Checks the calls of `http.post`, which only the sandbox reports. */
export function expectPosts(
  world: AclWorld,
  wanted: string,
  holds: (posts: { url: string; body: string }[]) => boolean,
): void {
  const push = examineSoundPush(world);
  if (hookLines(push.said, 'run').length === 0) {
    throw new Broken(
      "No hook was seen to run, so nothing can be said of its posts. Only the sandbox reports them: tag the scenario @sandbox, and check the hook's file name.",
    );
  }
  const posts = hookLines(push.said, 'post').map((line) => JSON.parse(line) as never);
  if (!holds(posts)) throw wrongPush(push, wanted);
}
