// Keys, passwords and the details of a user.

import { randomUUID } from 'node:crypto';
import { uniqueSuffix } from '../cleanup/suffix';
import { markFor } from '../clients/mark';
import type { Answer } from '../clients/server';
import { KeyRejected } from '../errors';
import { newLogin } from '../run/target';
import { ADMIN, type Actor } from '../scenario/actor';
import { readBack, type Result } from '../scenario/attempt';
import { generateKey, type Key } from '../ssh/keys';
import type { AclWorld } from '../world';
import { command, lookUp } from './gitano-commands';

export async function logIn(world: AclWorld, actor: Actor): Promise<Result> {
  return world.server.whoami(await world.sshOf(actor));
}

/** Asks who one is in another's name. It only reads, so even the admin can be the other. */
export async function actAs(world: AclWorld, actor: Actor, other: string): Promise<Result> {
  const real = other === ADMIN ? await world.target.adminName() : world.ledger.own('user', other);
  const own = await world.sshOf({ ...actor, login: { ...actor.login, as: undefined } });
  const { outcome, said, names } = await world.server.whoami(
    own.actingAs(world.server.actingCommand, real),
  );
  return readBack({ outcome, said }, names[0] === real, `the server answered as ${other}`);
}

export async function changeDetail(
  world: AclWorld,
  actor: Actor,
  detail: 'email' | 'name',
  user: string,
): Promise<Result> {
  const real = world.ledger.own('user', user);
  const value = detail === 'name' ? markFor('user', real) : `${uniqueSuffix()}@example.invalid`;
  const answer = await command(world, actor, ['user', detail, real, value]);
  const isChanged = (await lookUp(world, ['as', real, 'whoami'])).includes(value);
  return readBack(answer, isChanged, `the ${detail} of ${user} changed`);
}

/** Adds a second key to a test user's account. The admin's own account is never touched. */
export async function addKey(world: AclWorld, actor: Actor, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  const tag = uniqueSuffix();
  const { outcome, said, key } = await world.people.offerKey(
    generateKey(world.target.keyType),
    (one) => inAccount(world, actor, user, ['sshkey', 'add', tag], `${one.public}\n`),
  );
  const list = await world.server.command(world.admin, ['as', real, 'sshkey', 'list']);
  // The rules may keep even the admin from a user's list of keys.
  const hasKey =
    list.outcome === 'allowed' ? list.said.includes(tag) : await letsIn(world, user, key);
  return readBack({ outcome, said }, hasKey, `${user} has the new key`);
}

async function letsIn({ target }: AclWorld, user: string, key: Key): Promise<boolean> {
  const { ssh } = newLogin(target, user, key);
  return isAccepted(ssh.connect()).finally(() => ssh.connection.close());
}

const isAccepted = (login: Promise<unknown>): Promise<boolean> =>
  login.then(
    () => true,
    (error: unknown) => (error instanceof KeyRejected ? false : Promise.reject(error as Error)),
  );

export async function removeKey(world: AclWorld, actor: Actor, user: string): Promise<Result> {
  const real = world.ledger.own('user', user);
  await world.people.admit(user);
  const answer = await (actor.who === user && world.target.kind.hasKeyTags
    ? removeOwnKey(world, actor)
    : world.server.removeKey(await world.sshOf(actor), real, world.people.tagOf(user)));
  world.changeScene();
  await world.people.revoke(user);
  const rejected = !(await isAccepted(world.people.ssh(user)));
  if (!rejected) world.people.restore(user);
  return readBack(answer, rejected, `${user}'s key no longer works`);
}

export function setPassword(world: AclWorld, actor: Actor, user: string): Promise<Result> {
  return inAccount(world, actor, user, ['passwd'], `${randomUUID()}\n`);
}

/** Gitano never removes the key that is in use, so the user logs in with another. */
function removeOwnKey(world: AclWorld, actor: Actor): Promise<Answer> {
  const usual = world.people.tagOf(actor.who);
  const { keyTag = usual } = actor.login;
  const login = { ...actor.login, keyTag: keyTag === usual ? uniqueSuffix() : keyTag };
  return inAccount(world, { ...actor, login }, actor.who, ['sshkey', 'del', usual]);
}

/** These commands work on the caller's own account, so anyone else sends them `as` that user. */
function inAccount(
  world: AclWorld,
  actor: Actor,
  user: string,
  words: string[],
  input?: string,
): Promise<Answer> {
  const real = world.ledger.own('user', user);
  const isPlain = actor.who === user && !actor.login.as;
  return command(world, actor, isPlain ? words : ['as', real, ...words], input);
}
