import { assert } from 'chai';
import { exists, isTaken } from '../support/actions/existence';
import { provide } from '../support/actions/groups';
import { expectOfOne } from '../support/claims/one';
import { prove } from '../support/claims/prove';
import { deedFor, readStatement } from '../support/claims/statement';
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

claimStep('user {user} {can} access gitano', async (world, scope, user: string, can: string) => {
  await expectOfOne(world, user, deedFor('log in'), can === 'can' ? 'allowed' : 'refused', scope);
  if (can === 'can' || !world.ledger.has('user', user) || world.people.hasNoKey(user)) return;
  // Their key works, and the rules have only refused to say who they are.
  const deeds = [
    deedFor('clone {repository} using/over {door}', 'any repository', 'ssh'),
    deedFor('start a push to {repository} using/over {door}', 'any repository', 'ssh'),
  ];
  await prove(
    world,
    deeds.map((deed) => readStatement(user, false, deed, scope)),
  );
});
