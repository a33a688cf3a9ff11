import { assert } from 'chai';
import {
  actAs,
  addKey,
  changeDetail,
  logIn,
  removeKey,
  setPassword,
} from '../support/actions/accounts';
import { provide } from '../support/actions/groups';
import { create, exists, isTaken, list, remove, rename } from '../support/actions/lifecycle';

import type { Kind } from '../support/clients/server';
import { CHANGES, creating, onSite, READS } from '../support/gherkin/declaration';
import { action, step, tableStep } from '../support/gherkin/define';
import { readPeople } from '../support/gherkin/scene-tables';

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

action('create user {user}', (world, who, user: string) => create(world, who, 'user', user), {
  ...creating('user'),
  canWait: true,
  asks: onSite('create-user'),
});
action('remove user {user}', (world, who, user: string) => remove(world, who, 'user', user), {
  ...CHANGES,
  asks: onSite('remove-user'),
});
action(
  'rename user {user} to {user}',
  (world, who, user: string, to: string) => rename(world, who, 'user', user, to),
  { ...creating('user'), asks: onSite('rename-user') },
);
action('list users', (world, who) => list(world, who, 'user'), {
  ...READS,
  asks: onSite('list-users'),
});
action(
  'change the email of {user}',
  (world, who, user: string) => changeDetail(world, who, 'email', user),
  { ...CHANGES, asks: onSite('change-email') },
);
action(
  'change the name of {user}',
  (world, who, user: string) => changeDetail(world, who, 'name', user),
  { ...CHANGES, asks: onSite('change-name') },
);

action('log in', logIn, { ...READS, asks: onSite('log-in') });
action('act as {person}', actAs, { ...READS, asks: onSite('act-as') });
action('add a key for {user}', addKey, { ...CHANGES, asks: onSite('add-key') });
action('remove the key of {user}', removeKey, { ...CHANGES, asks: onSite('add-key') });
action('set the password of {user}', setPassword, { ...CHANGES, asks: onSite('set-password') });
