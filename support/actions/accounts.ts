// Keys, passwords and the details of a user.
import { randomUUID } from 'node:crypto';
import { readBack } from '../scenario/attempt';
import { markFor } from '../clients/mark';
import type { Answer } from '../clients/server';
import { generateKey } from '../ssh/keys';
import { Broken, KeyRejected } from '../errors';
import { uniqueSuffix } from '../cleanup/suffix';
import { ADMIN } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { command, lookUp } from './gitano-commands';

export async function logIn(world: AclWorld, who: string): Promise<Result> {
  return world.server.whoami(await world.people.ssh(who));
}

/** Only reads, so even the admin can be the target. Rules can allow `as` for some commands alone. */
export async function actAs(world: AclWorld, who: string, other: string): Promise<Result> {
  const [real = ''] =
    other === ADMIN
      ? (await world.server.whoami(world.admin)).names
      : [world.ledger.own('user', other)];
  const as = (...words: string[]): Promise<Result> => command(world, who, ['as', real, ...words]);
  const answer = await as('whoami');
  readBack(answer, answer.said.includes(`User name: ${real}`), `the server answered as ${other}`);
  if (answer.outcome !== 'refused') return answer;
  const [keys, repositories] = await Promise.all([as('sshkey', 'list'), as('ls')]);
  if (keys.outcome === 'allowed') return { ...keys, said: `"as ${real} sshkey list" ran.` };
  // `ls` is never refused: it leaves out what the rules deny.
  const lists = repositories.outcome === 'allowed' && /\b(RW?|W) +\S/.test(repositories.said);
  if (lists) return { ...repositories, said: `"as ${real} ls" listed repositories.` };
  const question = await world.model.question(who, { name: 'act-as', target: real });
  await world.ruleReader.checkAny([question]);
  const [verdict] = await (await world.site()).ask([question]);
  if (!verdict?.allowed || !verdict.way?.does) return answer;
  throw new Broken(
    `The rules let ${who} act ${world.names.plain(verdict.way.words)} (${verdict.decidedBy}). This step only reads, so it cannot try that.`,
  );
}

export async function changeDetail(
  world: AclWorld,
  who: string,
  detail: 'email' | 'name',
  user: string,
): Promise<Result> {
  const real = world.ledger.own('user', user);
  const value = detail === 'name' ? markFor('user', real) : `${uniqueSuffix()}@example.invalid`;
  const answer = await command(world, who, ['user', detail, real, value]);
  const isChanged = (await lookUp(world, ['as', real, 'whoami'])).includes(value);
  return readBack(answer, isChanged, `the ${detail} of ${user} changed`);
}

/** Adds a second key to a test user's account. The admin's own account is never touched. */
export async function addKey(world: AclWorld, who: string, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  const tag = uniqueSuffix();
  const { outcome, said } = await world.people.offerKey(generateKey(world.target.keyType), (key) =>
    inAccount(world, who, user, ['sshkey', 'add', tag], `${key.public}\n`),
  );
  const listed = (await lookUp(world, ['as', real, 'sshkey', 'list'])).includes(tag);
  return readBack({ outcome, said }, listed, `${user} has the new key`);
}

export async function removeKey(world: AclWorld, who: string, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  await world.people.admit(user);
  const answer = await (who === user && world.target.kind.hasCommands
    ? removeOwnKey(world, user)
    : world.server.removeKey(await world.people.ssh(who), real, world.people.tagOf(user)));
  world.changeScene();
  await world.people.revoke(user);
  const rejected = await world.people.ssh(user).then(
    () => false,
    (error: unknown) => (error instanceof KeyRejected ? true : Promise.reject(error as Error)),
  );
  if (!rejected) world.people.restore(user);
  return readBack(answer, rejected, `${user}'s key no longer works`);
}

export function setPassword(world: AclWorld, who: string, user: string): Promise<Result> {
  return inAccount(world, who, user, ['passwd'], `${randomUUID()}\n`);
}

/** Gitano never removes the key that is in use, so the user logs in with another. */
function removeOwnKey(world: AclWorld, user: string): Promise<Answer> {
  const { as, keyTag } = world.people.wayOf(user) ?? {};
  const usual = world.people.tagOf(user);
  const way = { words: '', as, keyTag: keyTag && keyTag !== usual ? undefined : uniqueSuffix() };
  return world.people.loggingIn(user, way, () =>
    inAccount(world, user, user, ['sshkey', 'del', usual]),
  );
}

/** These commands work on the caller's own account, so no `as` but its holder's may go with them. */
function inAccount(
  world: AclWorld,
  who: string,
  user: string,
  words: string[],
  input?: string,
): Promise<Answer> {
  const real = world.ledger.own('user', user);
  const isPlain = who === user && !world.people.wayOf(who)?.as;
  return command(world, who, isPlain ? words : ['as', real, ...words], input);
}
