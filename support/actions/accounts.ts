// Keys, passwords and the details of a user.
import { randomUUID } from 'node:crypto';
import { needed, readBack } from '../scenario/attempt';
import { markFor } from '../clients/mark';
import type { Answer } from '../clients/server';
import type { Ssh } from '../ssh/ssh';
import { generateKey } from '../ssh/keys';
import { KeyRejected } from '../errors';
import { uniqueSuffix } from '../cleanup/suffix';
import { newLogin } from '../run/target';
import { ADMIN, KEY_TAG } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { actingAs, eitherWay } from './either-way';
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
  return lists ? { ...repositories, said: `"as ${real} ls" listed repositories.` } : answer;
}

export async function changeDetail(
  world: AclWorld,
  who: string,
  detail: 'email' | 'name',
  user: string,
): Promise<Result> {
  const real = world.ledger.own('user', user);
  const value = detail === 'name' ? markFor('user', real) : `${uniqueSuffix()}@example.invalid`;
  const answer = await eitherWay(world, await world.people.ssh(who), real, (by) =>
    world.server.command(by, ['user', detail, real, value]),
  );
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
  const by = await world.people.ssh(who);
  const answer = await (who === user && world.target.kind.hasCommands
    ? removeOwnKey(world, user, real)
    : world.server.removeKey(by, real, KEY_TAG));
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

/** Gitano never removes the key that is in use, so the admin lends the user another to log in with. */
async function removeOwnKey(world: AclWorld, user: string, real: string): Promise<Answer> {
  const { server, admin } = world;
  const [tag, { ssh, publicKey }] = [uniqueSuffix(), newLogin(world.target, user, world.session)];
  needed(await server.addKey(admin, real, tag, publicKey), `lend ${user} a second key`);
  const answer = await eitherWay(world, ssh, real, (by) =>
    server.command(by, ['sshkey', 'del', KEY_TAG]),
  ).finally(() => ssh.connection.close());
  needed(await server.removeKey(admin, real, tag), `take back the second key of ${user}`);
  return answer;
}

/** These commands work on the caller's own account, so another's is reached only with `as`. */
async function inAccount(
  world: AclWorld,
  who: string,
  user: string,
  words: string[],
  input: string,
): Promise<Answer> {
  const real = world.ledger.own('user', user);
  const caller = await world.people.ssh(who);
  const send = (by: Ssh): Promise<Answer> => world.server.command(by, words, input);
  return who === user ? eitherWay(world, caller, real, send) : send(actingAs(caller, real));
}
