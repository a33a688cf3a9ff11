import { assert } from 'chai';
import {
  actAs,
  addKey,
  changeDetail,
  logIn,
  removeKey,
  setPassword,
} from '../support/actions/accounts';
import { exists, isTaken } from '../support/actions/existence';
import { provide } from '../support/actions/groups';
import { create, list, remove, rename } from '../support/actions/lifecycle';

import type { Kind } from '../support/clients/server';
import { CHANGES, creating, onSite, READS } from '../support/gherkin/declaration';
import { step, tableStep } from '../support/gherkin/define';
import { readPeople } from '../support/gherkin/scene-tables';
import { routed } from './routed';

step('an ssh key for {user}', (world, user: string) => world.people.keyOf(user), {
  ...READS,
  canWait: true,
});

step('a user {user}', (world, user: string) => provide(world, user, []), {
  ...creating('user'),
  canWait: true,
});

step(
  'a user {user} in group {group}',
  (world, user: string, group: string) => provide(world, user, [group]),
  { ...creating('user', 'group'), canWait: true },
);

tableStep(
  'these people:',
  readPeople,
  async (world, people) => {
    for (const [user, groups] of people) await provide(world, user, groups);
  },
  { ...creating('user', 'group'), canWait: true },
);

step(
  'no {name} {kind} exists on server',
  async (world, name: string, kind: Kind) => {
    assert(
      !(await isTaken(world, kind, name)),
      `The ${kind} ${name} already exists on the server, and was left alone.`,
    );
  },
  READS,
);

step(
  '{kind} {name} exists',
  async (world, kind: Kind, name: string) => {
    assert(await exists(world, kind, name), `The server has no ${kind} ${name}.`);
  },
  READS,
);

step(
  "{kind} {name} doesn't exist",
  async (world, kind: Kind, name: string) => {
    assert(!(await exists(world, kind, name)), `The server has the ${kind} ${name}.`);
  },
  READS,
);

step(
  'user {user} {can} access gitano',
  (world, user: string, can: string) =>
    world.expect(can === 'can' ? 'allowed' : 'refused', user, 'log in', () => logIn(world, user)),
  READS,
);

routed('create user {user}', (world, who, user: string) => create(world, who, 'user', user), {
  ...creating('user'),
  canWait: true,
  asks: onSite('create-user'),
});
routed('remove user {user}', (world, who, user: string) => remove(world, who, 'user', user), {
  ...CHANGES,
  asks: onSite('remove-user'),
});
routed(
  'rename user {user} to {user}',
  (world, who, user: string, to: string) => rename(world, who, 'user', user, to),
  { ...creating('user'), asks: onSite('rename-user') },
);
routed('list users', (world, who) => list(world, who, 'user'), {
  ...READS,
  asks: onSite('list-users'),
});
routed(
  'change the email of {user}',
  (world, who, user: string) => changeDetail(world, who, 'email', user),
  { ...CHANGES, asks: onSite('change-email') },
);
routed(
  'change the name of {user}',
  (world, who, user: string) => changeDetail(world, who, 'name', user),
  { ...CHANGES, asks: onSite('change-name') },
);

routed('log in', logIn, { ...READS, asks: onSite('log-in') });
routed('act as {person}', actAs, { ...READS, asks: onSite('act-as'), isNarrower: true });
routed('add a key for {user}', addKey, { ...CHANGES, asks: onSite('add-key') });
routed('remove the key of {user}', removeKey, { ...CHANGES, asks: onSite('remove-key') });
routed('set the password of {user}', setPassword, { ...CHANGES, asks: onSite('set-password') });
