import { assert } from 'chai';
import { exists, isTaken } from '../support/actions/existence';
import { provide } from '../support/actions/groups';
import { expectOfOne } from '../support/claims/one';
import { deedFor } from '../support/claims/statement';
import type { Kind } from '../support/clients/server';
import { claimStep, step, tableStep } from '../support/gherkin/define';
import { readPeople } from '../support/gherkin/scene-tables';

step('an ssh key for {user}', (world, user: string) => world.people.keyOf(user), {
  canWait: true,
});

step('a user {user}', (world, user: string) => provide(world, user, []), {
  creates: ['user'],
  canWait: true,
});

step(
  'a user {user} in group {group}',
  (world, user: string, group: string) => provide(world, user, [group]),
  { creates: ['user', 'group'], canWait: true },
);

tableStep(
  'these people:',
  readPeople,
  async (world, people) => {
    for (const [user, groups] of people) await provide(world, user, groups);
  },
  { creates: ['user', 'group'], canWait: true },
);

step('no {name} {kind} exists on server', async (world, name: string, kind: Kind) => {
  assert(
    !(await isTaken(world, kind, name)),
    `The ${kind} ${name} already exists on the server, and was left alone.`,
  );
});

step('{kind} {name} exists', async (world, kind: Kind, name: string) => {
  assert(await exists(world, kind, name), `The server has no ${kind} ${name}.`);
});

step("{kind} {name} doesn't exist", async (world, kind: Kind, name: string) => {
  assert(!(await exists(world, kind, name)), `The server has the ${kind} ${name}.`);
});

claimStep('user {user} {can} access gitano', (world, scope, user: string, can: string) =>
  expectOfOne(world, user, deedFor('log in'), can === 'can' ? 'allowed' : 'refused', scope),
);
