// Keys, passwords and the details of a user.
import { randomUUID } from 'node:crypto';
import { readBack } from '../scenario/attempt';
import { generateKey } from '../ssh/keys';
import { KeyRejected } from '../errors';
import { uniqueSuffix } from '../cleanup/suffix';
import { ADMIN, KEY_TAG } from '../scenario/people';
import type { AclWorld, Result } from '../world';
import { command, leaveMark, lookUp } from './gitano-commands';

export async function logIn(world: AclWorld, who: string): Promise<Result> {
  return world.server.whoami(await world.people.ssh(who));
}

/** Only asks who one is, so even the admin can be the target. */
export async function actAs(world: AclWorld, who: string, other: string): Promise<Result> {
  const [real = ''] =
    other === ADMIN
      ? (await world.server.whoami(world.admin)).names
      : [world.ledger.own('user', other)];
  const answer = await command(world, who, ['as', real, 'whoami']);
  return readBack(
    answer,
    answer.said.includes(`User name: ${real}`),
    `the server answered as ${other}`,
  );
}

export function changeDetail(
  world: AclWorld,
  who: string,
  detail: 'email' | 'name',
  user: string,
): Promise<Result> {
  const real = world.ledger.own('user', user);
  const value = `${uniqueSuffix()}@example.invalid`;
  return leaveMark(world, who, ['user', detail, real, value], ['as', real, 'whoami'], value);
}

/** Adds a second key to a test user's account. The admin's own account is never touched. */
export async function addKey(world: AclWorld, who: string, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  const tag = uniqueSuffix();
  const answer = await world.people.offerKey(generateKey(world.target.keyType), (key) =>
    command(world, who, [...acting(who, user, real), 'sshkey', 'add', tag], `${key.public}\n`),
  );
  const listed = (await lookUp(world, ['as', real, 'sshkey', 'list'])).includes(tag);
  return readBack(
    { outcome: answer.outcome, said: answer.said },
    listed,
    `${user} has the new key`,
  );
}

export async function removeKey(world: AclWorld, who: string, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  const answer = await world.server.removeKey(await world.people.ssh(who), real, KEY_TAG);
  await world.people.revoke(user);
  const rejected = await world.people.ssh(user).then(
    () => false,
    (error: unknown) => (error instanceof KeyRejected ? true : Promise.reject(error as Error)),
  );
  if (!rejected) world.people.restore(user);
  return readBack(answer, rejected, `${user}'s key no longer works`);
}

export function setPassword(world: AclWorld, who: string, user: string): Promise<Result> {
  return command(
    world,
    who,
    [...acting(who, user, world.ledger.own('user', user)), 'passwd'],
    `${randomUUID()}\n`,
  );
}

function acting(who: string, user: string, real: string): string[] {
  return who === user ? [] : ['as', real];
}
